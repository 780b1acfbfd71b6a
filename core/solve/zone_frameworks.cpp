#include "core/solve/zone_frameworks.h"

#include <numeric>

#include "core/design/ledger.h"
#include "core/design/proof.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/zoning.h"
#include "core/solve/azimuths.h"

namespace stopewright {
namespace {

constexpr double same_level = 1e-4;

using SolveOne = std::function<Solved(const Problem&, const Watch&)>;

struct Member {
    std::size_t group = 0;
    Solved alone;
    bool shares_levels = true;
};

// What each framework has, once they have all had their turns.
struct InTurn {
    std::vector<Layout> layouts;
    std::optional<double> level_base{};  // that they share, if it was to be found

    double net_value() const {
        double sum = 0;
        for (const Layout& layout : layouts) sum += layout.net_value();
        return sum;
    }
};

// What the frameworks that have had their turns leave to the rest.
struct Taken {
    SolidRegion stopes;
    std::vector<Range> levels{};  // that they placed and mine
    std::optional<double> level_base{};
};

// The member's best layout beside what is taken. `level_cost` is the job's own.
Layout take_turn(const Member& member, const Taken& taken, double level_cost, const Watch& watch,
                 const SolveOne& solve_one) {
    const Solved& alone = member.alone;
    Method method = alone.best.method;
    bool has_other_levels = false;
    if (Planes* levels = member.shares_levels ? shared_levels_of(method) : nullptr) {
        has_other_levels = !taken.levels.empty() || levels->cost != level_cost ||
                           (taken.level_base && levels->base != taken.level_base);
        levels->existing = taken.levels;
        levels->cost = level_cost;
        if (taken.level_base) levels->base = taken.level_base;
    }
    if (taken.stopes.solids.empty() && !has_other_levels) return alone.best.layout;
    Rules rules = alone.problem.rules();
    if (!taken.stopes.solids.empty()) rules.exclude.emplace_back(taken.stopes);
    try {
        const Problem rest = alone.problem.under(std::move(rules), std::move(method));
        const auto is_too_near = [&](const PlacedStope& stope) {
            return rest.site().exclude.back().touches(bounds(stope.solid.points));
        };
        if (!has_other_levels && std::ranges::none_of(alone.best.layout.stopes, is_too_near)) return alone.best.layout;
        Watch roughly = watch;
        if (std::holds_alternative<SliceMethod>(rest.method())) roughly.gap = 1;  // its bound is not used
        return solve_one(rest, roughly).best.layout;
    } catch (const NoRoom&) {
        return {};  // on the levels that the others have chosen
    }
}

void add_to_taken(const Member& member, const Layout& layout, Taken& taken) {
    const Solved& alone = member.alone;
    for (const PlacedStope& stope : layout.stopes) {
        taken.stopes.solids.push_back(as_written(alone.problem.site(), stope.solid));
        if (layout.placed_levels.empty() || !member.shares_levels) continue;
        const Range level = layout.placed_levels[stope.level - 1];
        const auto is_it = [&](const Range& known) { return std::abs(known.min - level.min) < same_level; };
        if (std::ranges::none_of(taken.levels, is_it)) taken.levels.push_back(level);
    }
    if (member.shares_levels && !taken.level_base && alone.best.bases.contains("levels"))
        taken.level_base = alone.best.bases.at("levels");
}

// The most valuable goes first; and then, if that cost anything and there is time, the least.
InTurn keep_apart(const Problem& whole, std::span<const Member> members, const Watch& watch,
                  const SolveOne& solve_one) {
    const std::optional<Planes> levels = shape_rules_of(whole.method()).levels;
    std::vector<std::size_t> order(members.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t n) { return members[n].alone.best.layout.value; });
    const auto in_turn = [&] {
        std::vector<Layout> layouts(members.size());
        Taken taken{{{}, pillar_between_frameworks(whole.rules())}};
        for (std::size_t left = order.size(); const std::size_t n : order) {
            const Watch share = watch.step(0.95 / static_cast<double>(left--));
            layouts[n] = take_turn(members[n], taken, levels ? levels->cost : 0, share, solve_one);
            add_to_taken(members[n], layouts[n], taken);
        }
        return InTurn{std::move(layouts), taken.level_base};
    };
    const Stopwatch clock;
    InTurn first = in_turn();
    const auto has_lost = [&](std::size_t n) { return first.layouts[n].value < members[n].alone.best.layout.value; };
    if (order.size() == 1 || std::ranges::none_of(order, has_lost) || watch.sparing(1.5 * clock.seconds()).expired())
        return first;
    std::ranges::reverse(order);
    InTurn second = in_turn();
    return second.net_value() > first.net_value() ? second : first;
}

// Levels that several frameworks placed are numbered as those of one mine, in the stopes and in framework.csv.
void number_levels_together(std::span<const Member> members, std::vector<Layout>& all) {
    std::vector<std::reference_wrapper<Layout>> layouts;
    for (std::size_t n = 0; n < members.size(); ++n)
        if (members[n].shares_levels) layouts.emplace_back(all[n]);
    std::vector<double> floors;
    for (const Layout& layout : layouts)
        for (const Range& level : layout.placed_levels) floors.push_back(level.min);
    std::ranges::sort(floors);
    floors.erase(std::unique(floors.begin(), floors.end(), [](double a, double b) { return b - a < same_level; }),
                 floors.end());
    for (Layout& layout : layouts) {
        if (layout.placed_levels.empty()) continue;
        const auto number_of = [&](int own) {
            const double floor = layout.placed_levels[own - 1].min;
            return 1 + static_cast<int>(std::ranges::lower_bound(floors, floor - same_level) - floors.begin());
        };
        for (PlacedStope& stope : layout.stopes) stope.level = number_of(stope.level);
        for (PlacedDivision& division : layout.placed_divisions) division.level = number_of(division.level);
        Table& table = *std::ranges::find(layout.tables, "framework", &Table::source);
        std::vector<double> numbers;
        for (std::size_t row = 0; row < table.rows; ++row)
            numbers.push_back(number_of(static_cast<int>(table.columns[0][row])));
        table.columns[0] = number_column(table.columns[0].name, std::move(numbers));
    }
}

// The member with its azimuth along its ore, in place of the one that its own search found.
Member on_strike(const Member& searched, const Problem& own, const Watch& watch, const SolveOne& solve_one) {
    const double azimuth = azimuth_of_ore(own);
    if (azimuth == searched.alone.best.bases.at("azimuth")) return searched;
    Member member{searched.group, solve_one(own.at_azimuth(azimuth, own.method()), watch), searched.shares_levels};
    const Layout& before = searched.alone.best.layout;
    Layout& layout = member.alone.best.layout;
    member.alone.best.bases["azimuth"] = azimuth;
    if (layout.proof && before.proof) layout.proof->azimuths_tried = before.proof->azimuths_tried;
    layout.tables.push_back(*std::ranges::find(before.tables, "azimuths", &Table::source));
    layout.notes.push_back(fmt::format(
        "The best azimuth beside the other frameworks is {:.10g}, the ore's own; azimuths.csv gives a rough "
        "layout's value at each that was tried, as if it were alone.",
        azimuth));
    return member;
}

// Alone, each limb of a fold turns so as to take the hinge, which only one can have. So the ore's own strikes are
// tried together too.
void try_strikes(const Problem& whole, std::span<const std::pair<std::size_t, Problem>> problems,
                 std::vector<Member>& members, InTurn& best, const Watch& watch, const SolveOne& solve_one) {
    std::vector<Member> turned = members;
    bool has_turned = false;
    try {
        for (std::size_t n = 0; n < members.size(); ++n) {
            if (!problems[n].second.rules().auto_azimuth) continue;
            const Watch share = watch.step(0.7 / static_cast<double>(members.size() - n));
            turned[n] = on_strike(members[n], problems[n].second, share, solve_one);
            has_turned = has_turned || turned[n].alone.best.bases != members[n].alone.best.bases;
        }
    } catch (const BadInput&) {
        return;  // the rules leave no room at that azimuth
    }
    if (!has_turned) return;
    InTurn others = keep_apart(whole, turned, watch, solve_one);
    if (others.net_value() <= best.net_value()) return;
    members = std::move(turned);
    best = std::move(others);
}

// For the first of these problems, of the time that they all have. Lifts and rooms need far less than the rest.
double share_of_time(std::span<const std::pair<std::size_t, Problem>> problems) {
    const auto need_of = [](const Problem& own) {
        return mining_method_of(own.method()) == MiningMethod::open_stope ? 1 : 0.25;
    };
    double all = 0;
    for (const auto& [group, own] : problems) all += need_of(own);
    return need_of(problems[0].second) / all;
}

// Rooms search for their pattern again when they take their turn.
bool is_on_first_search(const std::string& note) {
    return note.starts_with("The best ") && !note.starts_with("The best offset of the pattern");
}

class Joiner {
public:
    Joiner(const Problem& whole, std::size_t groups, std::optional<double> level_base)
        : whole_(whole), level_base_(level_base), all_{{}, {}, whole.method()} {
        all_.layout.frameworks.resize(groups);
        all_.layout.bound_knows_walls = true;
    }

    // `kept` is what it has once the others have had their turns.
    void add(const ZoneGroup& group, const Member& member, Layout kept) {
        Layout& layout = all_.layout;
        const Layout& alone = member.alone.best.layout;
        const Placement to_whole = whole_.site().framework.to_world.inverse().placement() *
                                   member.alone.problem.site().framework.to_world.placement();
        for (PlacedStope& stope : kept.stopes) {
            if (!makes_separate_stopes(member.alone.problem.method())) stope.zone = group.zones[0];
            layout.stopes.push_back(placed(std::move(stope), to_whole));
        }
        for (const PlacedRaise& raise : kept.raises)
            layout.raises.push_back({to_whole(raise.foot), to_whole(raise.top), raise.radius, group.zones[0]});
        for (Wireframe& envelope : kept.envelopes) {
            envelope.mesh = placed(std::move(envelope.mesh), to_whole);
            layout.envelopes.push_back(std::move(envelope));
        }
        layout.value += kept.value;
        layout.development_cost += kept.development_cost;
        if (kept.proof && kept.proof->free_walls_value) step_cost_ += *kept.proof->free_walls_value - kept.net_value();
        const std::string& cut_short = kept.cut_short.empty() ? alone.cut_short : kept.cut_short;
        if (!cut_short.empty())
            cut_short_.push_back(group.name.empty() ? cut_short : "in " + group.name + ", " + cut_short);
        lost_ += alone.value - kept.value;
        layout.share_searched = std::min({layout.share_searched, alone.share_searched, kept.share_searched});
        if (std::holds_alternative<SliceMethod>(member.alone.problem.method()))
            layout.bound_knows_walls = layout.bound_knows_walls && alone.bound_knows_walls;
        layout.frameworks[member.group] = {std::move(kept.placed_tubes), std::move(kept.placed_divisions)};
        layout.searched.insert(layout.searched.end(), alone.searched.begin(), alone.searched.end());
        Bases bases = member.alone.best.bases;
        const bool takes_level_base = level_base_ && member.shares_levels;
        if (takes_level_base) bases["levels"] = *level_base_;
        for (const auto& [key, base] : bases) all_.bases[group.key(key)] = base;
        if (alone.proof) add_proof(*alone.proof, kept.proof ? kept.proof->drive_value : 0);
        is_all_proved_ = is_all_proved_ && alone.proof;

        // Only the first solve searched for an azimuth and for bases.
        for (const Table& table : alone.tables)
            if (std::ranges::count(kept.tables, table.source, &Table::source) == 0) kept.tables.push_back(table);
        for (Table& table : kept.tables) tables_[table.source].emplace_back(group.name, std::move(table));
        for (const std::string& note : alone.notes)
            if (is_on_first_search(note) && std::ranges::count(kept.notes, note) == 0) kept.notes.push_back(note);
        if (takes_level_base)
            std::erase_if(kept.notes,
                          [](const std::string& note) { return note.find("for the levels is") != std::string::npos; });
        for (const std::string& note : kept.notes)
            layout.notes.push_back(group.name.empty() ? note : group.name + ": " + note);
        for (const auto& [key, base] : bases) figures_[group.key(key == "azimuth" ? key : key + "_base")] = base;
        for (const auto& [name, value] : kept.figures) {
            if (name == "azimuth" || name.ends_with("_base") || name == "best_box_value") continue;
            if (name.starts_with("pattern_")) {
                figures_[group.key(name)] = value;
                continue;
            }
            figures_[name] = name == "paying_rock_value" ? value : figures_[name] + value;
        }
    }

    BestOffsets finish(const Watch& watch) {
        Layout& layout = all_.layout;
        for (const auto& entry : tables_) layout.tables.push_back(stacked(entry.second));
        if (std::optional<Table> bodies = outlines_of_bodies(whole_.rules()))
            layout.tables.push_back(std::move(*bodies));
        layout.cut_short = joined(cut_short_, "; ");
        if (level_base_) {
            all_.bases["levels"] = figures_["levels_base"] = *level_base_;
            layout.notes.push_back(
                fmt::format("The frameworks share their levels, whose base is {:.10g}; offsets.csv gives what each "
                            "base is worth to each of them alone.",
                            *level_base_));
        }
        if (figures_.contains("profit")) figures_["profit"] = layout.net_value();  // only some methods state theirs
        for (const auto& [name, value] : figures_) layout.figures.push_back({name, value});
        if (!is_all_proved_) layout.proof.reset();
        if (lost_ > 0.5)
            layout.notes.push_back(
                fmt::format("Keeping the frameworks apart costs {}, which the gap includes.", grouped(lost_)));
        if (layout.proof) {
            layout.proof->bound = std::min(layout.proof->bound, whole_.site().paying_rock_value());
            if (layout.proof->free_walls_value) layout.proof->free_walls_value = layout.net_value() + step_cost_;
            const StopReason reason = stop_reason_for(layout.net_value(), layout.proof->bound, watch);
            if (reason != StopReason::stalled) layout.stop_reason = reason;
        }
        return std::move(all_);
    }

private:
    void add_proof(Proof own, double drive_value) {
        own.bound += drive_value - own.drive_value;
        own.drive_value = drive_value;
        std::optional<Proof>& sum = all_.layout.proof;
        sum = sum ? with_framework_added(*sum, own) : own;
    }

    const Problem& whole_;
    std::optional<double> level_base_;
    BestOffsets all_;
    std::vector<std::string> cut_short_;
    std::map<std::string, std::vector<std::pair<std::string, Table>>> tables_;
    std::map<std::string, double> figures_;
    double lost_ = 0, step_cost_ = 0;
    bool is_all_proved_ = true;
};

}  // namespace

Planes* shared_levels_of(Method& method) {
    if (auto* slices = std::get_if<SliceMethod>(&method)) return slices->is_flat ? nullptr : &slices->levels;
    auto* boxes = std::get_if<BoxMethod>(&method);
    return boxes != nullptr && boxes->levels ? &*boxes->levels : nullptr;
}

Problem with_share_of_level_cost(const Problem& own, std::size_t frameworks) {
    Method method = own.method();
    Planes* levels = shared_levels_of(method);
    if (levels == nullptr || levels->cost == 0) return own;
    levels->cost /= static_cast<double>(frameworks);
    return own.with(std::move(method));
}

Table stacked(const std::vector<std::pair<std::string, Table>>& tables) {
    std::vector<std::pair<std::size_t, std::size_t>> rows;
    for (std::size_t n = 0; n < tables.size(); ++n)
        for (std::size_t row = 0; row < tables[n].second.rows; ++row) rows.emplace_back(n, row);
    TableBuilder all(tables[0].second.source, rows.size());
    for (const Column& column : tables[0].second.columns) {
        const auto own = [&](std::size_t n) -> const Column& {
            return tables[rows[n].first].second.column(column.name);
        };
        if (column.codes.empty()) {
            all.add(column.name, [&](std::size_t n) { return own(n)[rows[n].second]; });
        } else {
            all.add_text(column.name, [&](std::size_t n) { return own(n).text(rows[n].second); });
        }
    }
    all.add_text("ZONE", [&](std::size_t n) { return tables[rows[n].first].first; });
    return all.finish();
}

Solved solve_each_framework(const Problem& whole, const Watch& watch, const SolveOne& solve_one) {
    constexpr double share_alone = 0.7;  // of the time
    const std::vector<ZoneGroup> groups = zone_groups(whole);
    std::vector<std::pair<std::size_t, Problem>> with_ore;
    for (std::size_t n = 0; n < groups.size(); ++n)
        if (Problem own = problem_of(whole, groups[n]); !ore_to_mine(own.site()).empty())
            with_ore.emplace_back(n, std::move(own));
    if (with_ore.empty()) with_ore.emplace_back(0, problem_of(whole, groups[0]));  // which says why nothing pays
    const auto shares_levels = [&](const auto& entry) { return groups[entry.first].shares_levels; };
    const std::size_t sharing = std::ranges::count_if(with_ore, shares_levels);
    for (auto& [group, own] : with_ore)
        if (groups[group].shares_levels) own = with_share_of_level_cost(own, sharing);

    const Watch alone = watch.step(with_ore.size() > 1 ? share_alone : 1);
    std::vector<Member> members;
    double so_far = 0;
    for (const auto& [group, own] : with_ore) {
        const Watch share = alone.step(share_of_time(std::span(with_ore).subspan(members.size())));
        members.push_back({group, solve_one(own, share), groups[group].shares_levels});
        watch.report(so_far += members.back().alone.best.layout.net_value(), std::nullopt);
    }
    InTurn kept = keep_apart(whole, members, watch, solve_one);
    if (kept.net_value() < so_far && !watch.expired()) try_strikes(whole, with_ore, members, kept, watch, solve_one);
    number_levels_together(members, kept.layouts);

    // If all the ore is in the zones, the job's own framework is only for the report, and takes the first one's
    // azimuth.
    const std::optional<double> azimuth = members[0].alone.problem.rules().azimuth;
    const Problem turned = whole.rules().auto_azimuth ? whole.at_azimuth(*azimuth, whole.method()) : whole;
    Joiner joiner(turned, groups.size(), kept.level_base);
    for (std::size_t n = 0; n < members.size(); ++n)
        joiner.add(groups[members[n].group], members[n], std::move(kept.layouts[n]));
    BestOffsets best = joiner.finish(watch);
    if (whole.rules().auto_azimuth) best.bases["azimuth"] = *azimuth;
    return {turned, std::move(best)};
}

}  // namespace stopewright
