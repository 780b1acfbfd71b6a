#include "core/revise/revised_stopes.h"

#include "core/foundation/base/text.h"
#include "core/problem/rule_records.h"
#include "core/revise/districts_again.h"
#include "core/revise/names.h"
#include "core/revise/restoring.h"
#include "core/revise/revised_names.h"
#include "core/revise/revised_proof.h"
#include "core/solve/without.h"

namespace stopewright::revising {
namespace {

template <class Wanted>
std::vector<const StoredStope*> stopes_where(const StoredDesign& design, Wanted&& is_wanted) {
    std::vector<const StoredStope*> found;
    for (const StoredStope& stope : design.stopes)
        if (is_wanted(stope)) found.push_back(&stope);
    return found;
}

std::vector<std::vector<PlacedDivision>> earlier_divisions(const FixedFrameworks& frameworks) {
    std::vector<std::vector<PlacedDivision>> divisions;
    for (const FixedFramework& framework : frameworks.own) divisions.push_back(framework.divisions);
    return divisions;
}

// The stopes that were left out, and that no stope of the layout has taken the name of.
std::vector<PlacedStope> still_left_out(const FixedFrameworks& frameworks, const StoredDesign& earlier,
                                        const Layout& layout) {
    std::set<std::string> names;
    for (const PlacedStope& stope : layout.stopes) names.insert(stope.name);
    const auto is_still = [&](const StoredStope& stope) { return stope.is_left_out && !names.contains(stope.name()); };
    return restored(stopes_where(earlier, is_still), frameworks);
}

// Once the design is concluded, since the profit is of the solids as they are written.
void add_profit(Design& design) {
    if (std::ranges::count(design.ledger->layout.figures, "development_cost", &Figure::name) == 0) return;
    auto ledger = std::make_shared<Ledger>(*design.ledger);
    ledger->layout.figures.push_back({"profit", value_of_reserve(design) - design.development_cost});
    design.ledger = std::move(ledger);
}

class StopeReviser {
public:
    StopeReviser(const FixedFrameworks& frameworks, const StartingPoint& start, Stability stability, const Watch& watch)
        : frameworks_(frameworks),
          problem_(frameworks.whole),
          start_(start),
          stability_(stability),
          watch_(watch),
          from_world_(problem_.site().framework.to_world.inverse().placement()),
          history_(start.design.history),
          divisions_(earlier_divisions(frameworks)) {}

    Design run() {
        for (const Mesh& solid : start_.reopened) reopened_.push_back(placed(solid, from_world_));
        let_stand_what_keeps_the_rules();
        for (std::size_t n = 0; n < frameworks_.own.size(); ++n)
            search_framework(static_cast<int>(n), watch_.step(1 / static_cast<double>(frameworks_.own.size() - n)));
        const double seconds = watch_.clock.seconds();

        changed_ = name_found_stopes(problem_, start_.design, members_, history_);
        Design design = concluded();
        design.search_seconds = seconds;
        add_profit(design);
        add_proof({.searched = searched_,
                   .members = members_,
                   .excludes_dropped_ground = !history_.dropped.empty() && can_exclude_any_ground(),
                   .keeps_earlier_framework = keeps_earlier_framework()},
                  watch_, design);
        return design;
    }

private:
    // Tubes that the solver places depend on the stopes that stand, and so are found only later.
    std::vector<UnchangedGround> find_unchanged_ground() {
        std::vector<UnchangedGround> unchanged(frameworks_.own.size());
        rock_.resize(frameworks_.own.size());
        for (std::size_t n = 0; n < rock_.size(); ++n) {
            const Problem& own = frameworks_.own[n].problem;
            if (!std::holds_alternative<SliceMethod>(own.method())) continue;
            const std::optional<SliceRules> rules = Spacing(own).slice_rules();
            if (!rules || rules->places_planes()) continue;
            rock_[n] = std::make_unique<RockInTubes>(own.site(), *rules, std::span<const PlacedDivision>(),
                                                     watch_.time_limit_s);
            unchanged[n] = UnchangedGround(*rock_[n], start_.design.searched);
        }
        return unchanged;
    }

    // Without fill from their neighbours. A stope in unchanged ground is worth what it was, unless they bear on that.
    std::vector<double> values_of(std::span<const PlacedStope> stopes) {
        const std::vector<UnchangedGround> unchanged = find_unchanged_ground();
        std::map<std::string, double> earlier;
        for (const StoredStope& stope : start_.design.stopes) {
            const bool is_by_itself = stope.shape.shared_walls.empty() && problem_.site().fill_per_area == 0;
            // Stored values are at the true costs, which are not those of a search with a design cut-off.
            if (is_by_itself && !stope.shape.is_drawn && !start_.design.was_held && !problem_.site().rock.is_charged())
                earlier[stope.name()] = stope.figures.value;
        }
        std::vector<double> values(stopes.size());
        std::vector<PlacedStope> to_value;
        std::vector<std::size_t> places;  // of those among the stopes
        for (std::size_t n = 0; n < stopes.size(); ++n) {
            const PlacedStope& stope = stopes[n];
            const Box box = bounds(placed(stope.solid, frameworks_.own[stope.framework].from_job).points);
            if (earlier.contains(stope.name) && unchanged[stope.framework].holds(box)) {
                values[n] = earlier.at(stope.name);
                continue;
            }
            to_value.emplace_back(stope).bears_fixed_cost = !stope.is_drive;
            places.push_back(n);
        }
        const std::vector<StopeFigures> figures = figures_alone(problem_.site(), to_value);
        for (std::size_t n = 0; n < places.size(); ++n) values[places[n]] = figures[n].value;
        return values;
    }

    // Takes out each earlier stope that no longer pays, or that breaks a rule of this job on this model.
    void let_stand_what_keeps_the_rules() {
        const auto may_stand = [&](const StoredStope& stope) {
            return !stope.is_left_out && !start_.must_change.contains(stope.name());
        };
        std::vector<PlacedStope> stopes = restored(stopes_where(start_.design, may_stand), frameworks_);
        for (const StoredStope& stope : start_.design.stopes)
            if (start_.must_change.contains(stope.name())) reopened_.push_back(placed(stope.shape.solid, from_world_));
        const auto is_off_the_cells = [&](const PlacedStope& stope) {
            return std::holds_alternative<BoxMethod>(problem_of(stope.framework).method()) && !stope.cells;
        };
        for (const PlacedStope& stope : stopes)
            if (is_off_the_cells(stope) && !stope.is_fixed()) reopened_.push_back(stope.solid);
        std::erase_if(stopes, [&](const PlacedStope& stope) { return is_off_the_cells(stope) && !stope.is_fixed(); });

        Layout layout;
        layout.stopes = std::move(stopes);
        if (!reopened_.empty()) redraw_shared_skins(problem_, frameworks_.bases, layout);
        const std::vector<double> values = values_of(layout.stopes);
        std::vector<bool> is_faulty(layout.stopes.size());
        for (const Fault& fault : faults_of(problem_, layout.stopes, frameworks_.bases))
            if (fault.stope >= 0) is_faulty[fault.stope] = true;
        for (std::size_t n = 0; n < layout.stopes.size(); ++n) {
            PlacedStope& stope = layout.stopes[n];
            const double value = values[n];
            const bool has_to_pay = !stope.is_fixed() && pays_by_itself(stope.framework);
            if ((is_faulty[n] && !stope.is_fixed()) || (has_to_pay && value <= 0)) {
                reopened_.push_back(std::move(stope.solid));
                continue;
            }
            const bool is_given = is_faulty[n] || stope.is_drawn || is_off_the_cells(stope) ||
                                  (stope.is_mined() && can_exclude_ground(stope.framework));
            members_.push_back({std::move(stope), value, {}, is_given});
        }
    }

    // Whether the job leaves an azimuth, a base or a placing open, which the earlier design has settled.
    bool keeps_earlier_framework() const {
        return !frameworks_.bases.empty() ||
               std::ranges::any_of(divisions_, [](const auto& own) { return !own.empty(); });
    }

    const Problem& problem_of(int framework) const { return frameworks_.own[framework].problem; }
    bool is_entered(int framework) const {
        return mining_method_of(problem_of(framework).method()) != MiningMethod::open_stope;
    }

    // A box whose skins a neighbour has taken may show a loss, and still add to the two together. So may a drift or a
    // panel that leads to others.
    bool pays_by_itself(int framework) const {
        return !skins_of_boxes_may_meet(problem_of(framework)) && !is_entered(framework);
    }

    // A bound is tighter without the ground that is taken as it is. But a box is valued with its whole skins, which
    // may reach into that ground; and on sloping levels, a search would keep too far from it.
    bool can_exclude_ground(int framework) const {
        return pays_by_itself(framework) && !shape_rules_of(problem_of(framework).method()).shaping.gradient;
    }

    bool can_exclude_any_ground() const {
        for (int framework = 0; framework < std::ssize(frameworks_.own); ++framework)
            if (can_exclude_ground(framework)) return true;
        return false;
    }

    // Only a solid that no other stope reaches into, since the bound must hold for the stopes that stand.
    std::vector<const Mesh*> given_ground(int framework, const StandingLayout& standing) const {
        if (!can_exclude_ground(framework)) return {};
        std::vector<Box> boxes;
        for (const Member& member : standing.members()) boxes.push_back(member.footprint.box);
        const BoxIndex index(boxes);
        std::vector<const Mesh*> solids;
        const auto add = [&](const Footprint& ground) {
            bool is_reached = false;
            index.near(ground.box.grown(-PlacedRegion::rounding), [&](int n) {
                const Member& other = standing.members()[n];
                is_reached =
                    is_reached || (!other.is_given && volume_shared_by(other.footprint.solid, ground.solid) > 1e-2);
            });
            if (!is_reached) solids.push_back(&ground.solid);
        };
        for (const Member& member : standing.members())
            if (member.is_given) add(member.footprint);
        for (const Footprint& obstacle : standing.obstacles())
            if (obstacle.kind == Footprint::Kind::ground) add(obstacle);
        return solids;
    }

    // Itself included.
    std::size_t frameworks_sharing_levels_with(int number) const {
        const std::vector<ZoneGroup> groups = zone_groups(problem_);
        return groups.empty() || !groups[number].shares_levels
                   ? 1
                   : std::ranges::count(groups, true, &ZoneGroup::shares_levels);
    }

    PlacedTubes tubes_placed_in(int number, const Spacing& spacing) const {
        PlacedTubes tubes{divisions_[number], {}, {}};
        const std::vector<ZoneGroup> groups = zone_groups(problem_);
        for (int n = 0; n < std::ssize(groups) && groups[number].shares_levels; ++n)
            if (n != number && groups[n].shares_levels)
                std::ranges::copy(divisions_[n], std::back_inserter(tubes.of_other_frameworks));
        for (const PlacedStope& stope : still_left_out(frameworks_, start_.design, {}))
            if (stope.framework == number)
                tubes.left_out.push_back(spacing.footprint_of(placed(stope, frameworks_.own[number].from_job)));
        return tubes;
    }

    StandingLayout standing_in(int number, const Spacing& spacing) {
        const FixedFramework& framework = frameworks_.own[number];
        std::vector<Member> own, others;
        std::vector<Footprint> obstacles;
        for (Member& member : members_) {
            if (member.stope.framework == number) {
                member.stope = placed(std::move(member.stope), framework.from_job);
                own.push_back(std::move(member));
                continue;
            }
            obstacles.push_back(
                spacing.footprint_of(placed(member.stope.solid, framework.from_job), Footprint::Kind::foreign));
            others.push_back(std::move(member));
        }
        members_ = std::move(others);
        for (const Wireframe& dropped : history_.dropped)
            obstacles.push_back(
                spacing.footprint_of(placed(dropped.mesh, framework.from_job * from_world_), Footprint::Kind::ground));
        return {framework.problem,    spacing,
                stability_,           std::move(own),
                std::move(obstacles), tubes_placed_in(number, spacing)};
    }

    void search_lifts_or_rooms(int number, const Watch& watch) {
        const FixedFramework& framework = frameworks_.own[number];
        DistrictsToRevise districts{.problem = framework.problem,
                                    .stability = stability_,
                                    .earlier = start_.design.searched,
                                    .has_reopened_ground = !reopened_.empty()};
        std::vector<Member> others;
        for (Member& member : members_) {
            if (member.stope.framework == number) {
                member.stope = placed(std::move(member.stope), framework.from_job);
                districts.members.push_back(std::move(member));
            } else {
                districts.foreign_stopes.push_back(placed(member.stope.solid, framework.from_job));
                others.push_back(std::move(member));
            }
        }
        for (const Wireframe& dropped : history_.dropped)
            districts.dropped.push_back(placed(dropped.mesh, framework.from_job * from_world_));
        searched_.push_back(search_districts_again(districts, watch));
        gain_forgone_ += districts.gain_forgone;
        members_ = std::move(others);
        take_back(number, std::move(districts.members));
    }

    void take_back(int number, std::vector<Member> own) {
        for (Member& member : own) {
            member.stope = placed(std::move(member.stope), frameworks_.own[number].from_job.inverse());
            member.stope.framework = number;
            members_.push_back(std::move(member));
        }
    }

    void search_framework(int number, const Watch& watch) {
        if (is_entered(number)) return search_lifts_or_rooms(number, watch);
        const FixedFramework& framework = frameworks_.own[number];
        const Spacing spacing(framework.problem);
        StandingLayout standing = standing_in(number, spacing);
        // The members move as offers are taken, so the given solids are copied.
        std::vector<Mesh> given;
        for (const Mesh* solid : given_ground(number, standing)) given.push_back(*solid);
        GroundToSearch ground{.earlier = start_.design.searched,
                              .frameworks = frameworks_sharing_levels_with(number),
                              .rock = rock_[number].get()};
        for (const Mesh& solid : given) ground.given.push_back(&solid);
        for (const Mesh& solid : reopened_) ground.reopened.push_back(bounds(placed(solid, framework.from_job).points));

        searched_.push_back(spacing.slice_rules() ? search_tubes_again(standing, ground, watch)
                                                  : pack_boxes_again(standing, ground, watch));
        gain_forgone_ += standing.gain_forgone();
        divisions_[number] = standing.divisions();
        std::vector<Member> own = standing.members();
        number_like_earlier(spacing, framework.problem.site(), own);
        take_back(number, std::move(own));
    }

    Layout layout() {
        std::vector<PlacedStope> stopes;
        for (Member& member : members_) {
            // A stope that a first run left out has a name and no number.
            if (member.stope.number == 0) member.stope.number = NameRegister(history_).next_number();
            stopes.push_back(member.stope);
        }
        Layout layout = layout_of(std::move(stopes), frameworks_, divisions_);
        if (!changed_.empty() || !reopened_.empty()) redraw_shared_skins(problem_, frameworks_.bases, layout);
        layout.left_out = still_left_out(frameworks_, start_.design, layout);
        std::vector<std::string> cut_short;
        layout.bound_knows_walls = true;
        for (int framework = 0; const SearchedGround& ground : searched_) {
            layout.searched.insert(layout.searched.end(), ground.records.begin(), ground.records.end());
            if (std::holds_alternative<SliceMethod>(problem_of(framework++).method()))
                layout.bound_knows_walls = layout.bound_knows_walls && ground.bound_knows_walls;
            if (!ground.cut_short.empty()) cut_short.push_back(ground.cut_short);
        }
        layout.stop_reason = watch_.reason(StopReason::finished);
        if (layout.stop_reason != StopReason::finished && cut_short.empty())
            cut_short = {"the search was not finished"};
        layout.cut_short = joined(cut_short, "; ");
        if (!cut_short.empty())
            layout.notes.push_back(fmt::format("{} cut the work short: {}.",
                                               watch_.interrupted() ? "The interrupt" : "The time limit",
                                               layout.cut_short));
        layout.stope_charge = stability_.stope_charge;
        layout.history = std::make_shared<History>(history_);
        account_for_stability(layout);
        return layout;
    }

    void account_for_stability(Layout& layout) const {
        std::size_t pieces = 0, changed = 0;
        for (int framework = 0; const SearchedGround& ground : searched_) {
            if (!std::holds_alternative<SliceMethod>(problem_of(framework++).method())) continue;
            pieces += ground.pieces;
            changed += ground.pieces_changed;
        }
        layout.notes.insert(layout.notes.end(), start_.notes.begin(), start_.notes.end());
        layout.figures.push_back({"stability_cost", gain_forgone_});
        if (has_sloping_walls(problem_)) {
            layout.figures.push_back({"tubes_changed", static_cast<double>(changed)});
            layout.notes.push_back(
                fmt::format("The rock, its worth or the rules have changed in {} of the {} tubes that hold ore.",
                            grouped(changed), grouped(pieces)));
        }
        if (stability_.stope_charge > 0)
            layout.notes.push_back(fmt::format(
                "As in the earlier design, each stope counts as if it cost {} more, for its access. The gap includes "
                "what the stopes give up for that.",
                grouped(stability_.stope_charge)));
        if (gain_forgone_ >= 0.5)
            layout.notes.push_back(fmt::format(
                "Stability costs {}, which the gap includes: the search found changes worth that much, and made none "
                "of them, since they gain under {:g} % of the stopes that they would change (revise.least_gain).",
                grouped(gain_forgone_), 100 * stability_.least_gain));
    }

    // Stopes from different searches are judged in pairs, and a few rules are about more than two stopes. So the check
    // has the last word: what it finds at fault goes, the changed stopes before the earlier ones.
    Design concluded() {
        for (;;) {
            Design design = conclude(problem_, layout(), frameworks_.bases);
            std::set<std::string> faulty, faulty_and_changed;
            for (const Fault& fault : design.faults)
                if (fault.stope >= 0) faulty.insert(design.stopes[fault.stope].name);
            for (std::size_t n = 0; n < design.stopes.size(); ++n) {
                const Stope& stope = design.stopes[n];
                const bool loses_by_its_fill =
                    stope.value <= 0 && pays_by_itself(design.ledger->layout.stopes[n].framework);
                if (changed_.contains(stope.name) && (faulty.contains(stope.name) || loses_by_its_fill))
                    faulty_and_changed.insert(stope.name);
            }
            const std::set<std::string>& going = faulty_and_changed.empty() ? faulty : faulty_and_changed;
            if (going.empty()) return design;
            for (const Member& member : members_)
                if (going.contains(member.stope.name)) reopened_.push_back(member.stope.solid);
            std::erase_if(members_, [&](const Member& member) { return going.contains(member.stope.name); });
        }
    }

    const FixedFrameworks& frameworks_;
    const Problem& problem_;
    const StartingPoint& start_;
    Stability stability_;
    const Watch& watch_;
    Placement from_world_;
    History history_;

    std::vector<Member> members_;  // in the job's axes, like the solids below
    std::vector<Mesh> reopened_;
    std::set<std::string> changed_;                       // the names of the stopes that the searches found
    std::vector<std::vector<PlacedDivision>> divisions_;  // for each framework
    std::vector<SearchedGround> searched_;                // likewise
    std::vector<std::unique_ptr<RockInTubes>> rock_;      // likewise; null where it is not yet known
    double gain_forgone_ = 0;
};

}  // namespace

Design held_stopes(const FixedFrameworks& frameworks, const StartingPoint& start) {
    const auto is_designed = [](const StoredStope& stope) { return !stope.is_left_out; };
    Layout layout = layout_of(restored(stopes_where(start.design, is_designed), frameworks), frameworks,
                              earlier_divisions(frameworks));
    layout.left_out = still_left_out(frameworks, start.design, layout);
    layout.searched = start.design.searched;
    layout.was_held = true;
    layout.stope_charge = start.design.stope_charge;
    layout.history = std::make_shared<History>(start.design.history);
    layout.notes = start.notes;
    Design design = conclude(frameworks.whole, std::move(layout), frameworks.bases);
    add_profit(design);
    return design;
}

Design revised_stopes(const FixedFrameworks& frameworks, const StartingPoint& start, Stability stability,
                      const Watch& watch) {
    return StopeReviser(frameworks, start, stability, watch).run();
}

}  // namespace stopewright::revising
