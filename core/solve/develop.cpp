// Development for a design: lay it out, drop what does not pay, lay it out again, and try layouts that know its cost.
#include "core/solve/develop.h"

#include "core/design/ledger.h"
#include "core/design/method_tables.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/methods/access/decline.h"
#include "core/solve/development_layout.h"
#include "core/solve/development_notes.h"
#include "core/solve/method_choice.h"
#include "core/solve/without.h"
#include "core/study/heading_rock.h"

namespace stopewright {
namespace {

using namespace access;

struct Developed {
    Design design;
    Development development;
    std::vector<std::string> notes;

    double net_value() const { return design.net_value() - development.cost(); }

    // With a design cut-off, more value is a gain only if it pays the cut-off's charge on any more tonnes.
    bool beats(const Developed& other, double least_share = 0) const {
        const auto charge = [](const Developed& each) {
            const CutoffCharges charges = cutoff_charges_in(*each.design.ledger);
            return charges.on_stopes + charges.on_drives;
        };
        return net_value() > other.net_value() * (1 + least_share) + std::max(0.0, charge(*this) - charge(other));
    }
};

void note_cut_short(const std::string& work, const Watch& watch, Developed& developed) {
    developed.notes.push_back(
        fmt::format("{} ended {}.", watch.interrupted() ? "An interrupt" : "The time limit", work));
    if (developed.design.cut_short.empty()) developed.design.cut_short = work;
}

// True if `rest` is just the chosen stopes, as they were.
bool is_unchanged(const Design& design, const Choice& choice, const Design& rest) {
    std::size_t kept = 0;
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        if (!choice.stopes[n]) continue;
        if (kept == rest.stopes.size() ||
            coordinates(rest.stopes[kept++].solid).points != coordinates(design.stopes[n].solid).points)
            return false;
    }
    return true;
}

// The layout that was found with `charge` on each stope, as an answer to the first design's problem. That design's
// bound holds for it, since it keeps the same rules in the same framework.
Layout without_charge(const Design& charged, double charge, const Design& first) {
    Layout layout = charged.ledger->layout;
    layout.proof = first.proof;
    layout.searched = first.ledger->layout.searched;
    layout.stope_charge = charge;
    layout.bound_knows_walls = first.ledger->layout.bound_knows_walls;
    layout.stop_reason = charged.stop_reason == StopReason::time_limit ? charged.stop_reason : StopReason::finished;
    for (const Table& table : first.ledger->layout.tables)
        if (table.source == "azimuths" && std::ranges::count(layout.tables, table.source, &Table::source) == 0)
            layout.tables.push_back(table);
    // The proof is the first design's, and so is the layout with free walls that it proves.
    std::erase_if(layout.figures, [](const Figure& figure) { return figure.name == "free_walls_value"; });
    for (const Figure& figure : first.ledger->layout.figures)
        if (std::ranges::count(layout.figures, figure.name, &Figure::name) == 0) layout.figures.push_back(figure);
    const double refund = charge * static_cast<double>(std::ranges::count(charged.stopes, false, &Stope::is_drive));
    for (Figure& figure : layout.figures) figure.value += figure.name == "profit" ? refund : 0;
    if (layout.proof) {  // which counts the drives that were found, whichever they are
        const double drives = charged.proof ? charged.proof->drive_value : 0;
        layout.proof->bound += drives - layout.proof->drive_value;
        layout.proof->drive_value = drives;
    }
    return layout;
}

// The same design, as an answer to a problem that differs only in what it records of its contests.
Design with_same_stopes(Design design, const Problem& problem) {
    auto ledger = std::make_shared<Ledger>(*design.ledger);
    ledger->problem = problem;
    list_methods(design, *ledger);
    design.ledger = std::move(ledger);
    return design;
}

class Developer {
public:
    Developer(const Design& first, const Access& rules, const Watch& watch)
        : rules_(rules),
          watch_(watch),
          layout_(first, rules),
          may_drop_(rules.leave_out_unpaying && !std::holds_alternative<Drawn>(first.ledger->problem.method())) {}

    // A network laid out afresh is nearly always better than the old one cut back, but the best of all is kept.
    Developed develop(Design design) const {
        constexpr int most_rounds = 4;
        std::optional<Developed> best;
        std::vector<UnpaidStope> left_out;
        for (int round = 1;; ++round) {
            const Stopwatch clock;
            const LaidOut laid = layout_.lay_out(design, may_drop_ && round <= most_rounds, watch_);
            if (round == 1) refuse_unreached(design, laid.obstacles);
            const Choice& choice = laid.choice;
            std::set<std::string> names;
            for (std::size_t n = 0; n < design.stopes.size(); ++n) {
                if (choice.stopes[n]) continue;
                names.insert(design.stopes[n].name);
                left_out.push_back(unpaid(design, n, laid.obstacles[n], choice.shortfalls[n]));
            }
            Developed found{names.empty() ? design : without(design, names), laid.development, laid.notes};
            list_those_that_followed(design, names, found.design, left_out);
            found.development.left_out = left_out;
            const bool is_whole = is_unchanged(design, choice, found.design);
            design = found.design;
            // A stope that has lost a neighbour takes less of its fill, and so has fewer tonnes to haul.
            if (is_whole) charge_haulage(found.design, rules_, found.development);
            if (is_whole && (!best || found.net_value() > best->net_value())) best = std::move(found);
            if (best && (names.empty() || round >= most_rounds || watch_.sparing(clock.seconds()).expired()))
                return std::move(*best);
        }
    }

    // The methods of contested bodies were chosen before there was any development to pay for. `first` is the design
    // that `best` was developed from, and is replaced with it.
    void choose_methods_again(Design& first, Developed& best) const {
        constexpr double share_of_time = 0.6;
        const Problem problem = first.ledger->problem;
        const std::shared_ptr<const Contests>& chosen = problem.rules().contests;
        if (!chosen || chosen->count_with_a_choice() == 0 || std::holds_alternative<Drawn>(problem.method())) return;
        const std::vector<Contests> choices = choices_after_development(
            problem, watch_.step(share_of_time), [&](const Design& trial) -> std::optional<DevelopedTrial> {
                std::optional<Developed> found = develop_if_reached(trial);
                if (!found) return std::nullopt;
                return DevelopedTrial{std::move(found->design), std::move(found->development)};
            });
        if (choices.empty()) return note_cut_short("the choice of methods after their development", watch_, best);

        // Whatever is chosen, its table gives what was found here.
        Contests standing = choices[0];
        for (std::size_t n = 0; n < standing.bodies.size(); ++n) standing.bodies[n].chosen = chosen->bodies[n].chosen;
        const Problem with_findings = with_contests(problem, std::move(standing));
        first = with_same_stopes(first, with_findings);
        best.design = with_same_stopes(best.design, with_findings);

        for (const Contests& choice : choices) {
            if (has_same_choices(choice, *chosen) || watch_.interrupted()) continue;
            Design other = solve_settled(with_contests(problem, choice), watch_.step(0.5));
            std::optional<Developed> found = other.faults.empty() ? develop_if_reached(other) : std::nullopt;
            if (!found || !found->beats(best)) continue;
            first = std::move(other);
            best = std::move(*found);
        }
    }

    // Each stope is charged more, by a part of what its crosscuts cost on average, and by more again while
    // that gains. The solver then takes fewer and larger stopes.
    void feed_back(const Design& first, Developed& best) const {
        const Stopwatch& clock = watch_.clock;
        const Problem& problem = first.ledger->problem;
        if (!rules_.feedback || !may_drop_ || !makes_separate_stopes(problem.method())) return;
        const double plain = best.net_value(), charge = own_cost_of_a_stope(best.development);
        double longest = clock.seconds();
        for (const double times : {1, 2, 4}) {
            const double spent = clock.seconds();
            if (charge <= 0 || watch_.interrupted()) break;
            if (watch_.time_limit_s - spent < 2 * longest) {
                note_cut_short("the feedback of the cost of access", watch_, best);
                break;
            }
            std::optional<Developed> found = with_charge(first, times * charge, watch_.time_limit_s - spent - longest);
            longest = std::max(longest, clock.seconds() - spent);
            if (!found || !found->beats(best, 1e-9)) break;
            best = std::move(*found);
            best.development.feedback_gain = best.net_value() - plain;
            best.notes.push_back(
                fmt::format("The stopes were designed as if each cost {} more, for its access, which gains {}.",
                            grouped(times * charge), grouped(best.development.feedback_gain)));
        }
    }

    const Surroundings& surroundings() const { return layout_.surroundings(); }

private:
    std::optional<Developed> develop_if_reached(const Design& design) const try {
        return develop(design);
    } catch (const BadInput&) {
        return std::nullopt;
    }

    void refuse_unreached(const Design& design, const std::vector<std::string>& obstacles) const {
        const auto is_reached = [](const std::string& obstacle) { return obstacle.empty(); };
        const auto first = std::ranges::find_if_not(obstacles, is_reached);
        if (first == obstacles.end() || (may_drop_ && std::ranges::any_of(obstacles, is_reached))) return;
        refuse(rules_.portal ? "access.portal" : "access.lines",
               "{} cannot be reached from here: {}; ease that limit, or start elsewhere",
               may_drop_ ? "the ore" : design.stopes[first - obstacles.begin()].name, *first);
    }

    // Of the headings in ore, which grow with the number of stopes as the other headings do not.
    static double own_cost_of_a_stope(const Development& development) {
        double cost = 0;
        for (const Heading& heading : development.headings)
            if (is_in_ore(heading.kind)) cost += heading.cost;
        return development.reaches.empty() ? 0 : std::round(cost / static_cast<double>(development.reaches.size()) / 4);
    }

    std::optional<Developed> with_charge(const Design& first, double charge, double seconds) const try {
        const Problem& problem = first.ledger->problem;
        Rules rules = problem.rules();
        rules.fixed_cost += charge;
        for (Zone& zone : rules.zones)
            if (zone.fixed_cost) *zone.fixed_cost += charge;
        const Control control{has_sloping_walls(problem) ? 1 : watch_.gap, seconds, watch_.seed, 0, watch_.interrupt};
        const Design charged = solve(problem.under(std::move(rules), problem.method()), control);
        for (const auto& [key, base] : charged.bases)
            if (!first.bases.contains(key) || first.bases.at(key) != base) return std::nullopt;
        if (!charged.faults.empty() || charged.stopes.empty() || watch_.interrupted()) return std::nullopt;

        Design design = conclude(problem, without_charge(charged, charge, first), first.bases);
        design.value_left_out = std::max(0.0, first.value - design.value);
        design.search_seconds = first.search_seconds;
        return develop(std::move(design));
    } catch (const BadInput&) {
        return std::nullopt;  // these stopes are out of reach, and the first were not
    }

    const Access& rules_;
    const Watch& watch_;
    DevelopmentLayout layout_;
    bool may_drop_;  // stopes that were drawn all stay
};

}  // namespace

void refuse_misfits(const Design& design, const Access& access) {
    const bool is_in_feet = design.ledger->site().model().units == Units::feet;
    const double farthest = is_in_feet ? 66'000 : 20'000;
    const std::optional<Gradient> levels = shape_rules_of(design.ledger->problem.method()).shaping.gradient;
    if (levels && std::abs(levels->grade) > access.decline.gradient)
        refuse("stopes.gradient",
               "the levels are steeper than access.decline.gradient, {:g}, lets a heading be; lower this",
               access.decline.gradient);
    std::vector<Vec3> ore;
    for (const Stope& stope : design.stopes) ore.push_back(coordinates(stope.solid.points[0]));
    if (ore.empty() && access.portal) ore.push_back(coordinates(*access.portal));
    const auto require_near = [&](const char* key, const std::string& what, WorldPoint given) {
        const auto effort = [&](Vec3 point) { return effort_between(access, coordinates(given), point); };
        if (ore.empty() || effort(std::ranges::min(ore, {}, effort)) <= farthest) return;
        refuse(key,
               "{} is at {}, over {} of decline from the stopes, which are near {}; check its grid and the order of "
               "its coordinates",
               what, coordinates_in_words(coordinates(given)), grouped(farthest), coordinates_in_words(ore[0]));
    };
    if (access.portal) require_near("access.portal", "it", *access.portal);
    for (const WorldPoint& point : access.decline.through) require_near("access.decline.through", "a point", point);
    for (const CentreLine& line : access.lines) require_near("access.lines", line.name, line.points[0]);
}

UnpaidStope unpaid(const Design& design, std::size_t n, const std::string& obstacle, std::optional<double> shortfall) {
    const Stope& stope = design.stopes[n];
    return {stope.name,
            stope.value,
            stope.tonnes,
            world_point(bulk(coordinates(stope.solid)).centroid()),
            design.ledger->layout.stopes[n].level,
            obstacle.empty() ? shortfall : std::nullopt,
            obstacle.empty() ? "it does not pay for its share of the development" : obstacle};
}

void list_those_that_followed(const Design& design, std::set<std::string> listed, const Design& rest,
                              std::vector<UnpaidStope>& left_out) {
    for (const Stope& stope : rest.stopes) listed.insert(stope.name);
    for (std::size_t n = 0; n < design.stopes.size(); ++n)
        if (!listed.contains(design.stopes[n].name))
            left_out.push_back(unpaid(design, n, "it breaks a rule once its neighbour is left out", {}));
}

Design develop(const Design& design, const Access& access, const Control& control) {
    if (!design.ledger) refuse("access", "the design must come from solve() or evaluate()");
    validate(access);
    refuse_misfits(design, access);
    const Watch watch = watch_of(control);
    Design result;
    within_threads(control, [&] {
        const Developer developer(design, access, watch);
        Design first = design;
        Developed best = developer.develop(net_of_headings(first, std::nullopt));
        const bool is_hurried = *watch.hurried;
        developer.choose_methods_again(first, best);
        developer.feed_back(first, best);
        if (is_hurried) note_cut_short("the search for cheaper development", watch, best);
        best.development.seconds = watch.clock.seconds();
        result = with_headings(std::move(best.design), std::move(best.development), access);
        std::ranges::move(notes_on(result, *result.development, access, developer.surroundings()),
                          std::back_inserter(best.notes));
        result.notes.insert(result.notes.end(), best.notes.begin(), best.notes.end());
        std::ranges::move(check(result.ledger->problem, access, result), std::back_inserter(result.faults));
        if (!result.faults.empty()) result.proof.reset();
    });
    return result;
}

}  // namespace stopewright
