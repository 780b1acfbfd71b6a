#include "core/solve/development_layout.h"

#include "core/check/buildable.h"
#include "core/design/ledger.h"
#include "core/design/neighbours.h"
#include "core/design/passages.h"
#include "core/foundation/base/circles.h"
#include "core/methods/access/repeated_lines.h"

namespace stopewright {
namespace {

// From a corner of the first stope, which goes with the mine wherever that is moved.
access::MineAxes axes_for(const Design& design) {
    const Vec3 origin = design.stopes.empty() ? Vec3{} : coordinates(design.stopes[0].solid.points[0]);
    const Vec3 strike{design.along_strike[0], design.along_strike[1], 0};
    return {origin, length(strike) > 1e-3 ? strike * (1 / length(strike)) : Vec3{1, 0, 0}};
}

// A lift is reached from the nearest level; or if it is midway, from the one above.
void give_attack_ramp(const Problem& own, access::Void& lift) {
    const CutAndFillMethod method = shape_rules_of(own.method()).cut_and_fill.value();
    const Divisions levels = levels_of_attack_ramps(own, method);
    const double datum = own.site().framework.to_world(Vec3{}).elevation;
    const double floor = bounds(lift.bare.points).low.z - datum + 0.01;
    const double level = levels.listed.empty()
                             ? levels.base + std::round((floor - levels.base) / levels.spacing) * levels.spacing
                             : std::ranges::min(levels.listed, {}, [&](double each) { return std::abs(each - floor); });
    lift.ramp_gradient = method.ramp_gradient;
    lift.ramp_level = level + datum;
}

std::vector<std::vector<int>> stope_needs_in(const access::HeadingTree& tree, const Design& design,
                                             const Districts& districts) {
    std::vector<std::optional<Vec3>> entries;
    for (const std::array<int, 2>& ends : tree.ends)
        entries.push_back(ends[0] >= 0 ? std::optional(tree.nodes[ends[0]].at) : std::nullopt);
    return needs_within_districts(design, stopes_entered_through(design, districts, entries));
}

// Stopes that each wait for the next if nothing is filled and mining goes downwards. Empty if there are none.
std::vector<int> circle_without_fill(const Design& design, const Development& development) {
    constexpr double usual_neighbour_distance = 0.5;
    Followers followers(design.stopes.size());
    const Passages passages = passages_of(design, development);
    for (std::size_t stope = 0; stope < followers.size(); ++stope) {
        if (design.stopes[stope].is_passable()) continue;
        const Route& route = passages.routes[stope];
        followers[stope] = route.hauled_through;
        followers[stope].insert(followers[stope].end(), route.hauled_over.begin(), route.hauled_over.end());
    }
    for (const NeighbourPair& pair : neighbours_in(design, usual_neighbour_distance))
        if (pair.contact == NeighbourPair::Contact::stacked && !design.stopes[pair.second].is_passable())
            followers[pair.second].push_back(pair.first);
    return first_circle(followers);
}

bool needs(const Development& development, const Reach& reach, Chainage wanted) {
    std::vector<Chainage> ends = reach.raises;
    ends.insert(ends.end(), {reach.floor, reach.back.value_or(reach.floor)});
    for (Chainage place : ends) {
        while (place.heading > wanted.heading)
            place = {development.headings[place.heading].parent, development.headings[place.heading].parent_chainage};
        if (place.heading == wanted.heading && place.metres >= wanted.metres - 1e-3) return true;
    }
    return false;
}

// A heading may be on no stope's own way, as when it only leads to the far end of a raise. These are the chosen stopes
// without which it would not be driven.
std::vector<int> stopes_that_call_for(const Heading& heading, const access::HeadingTree& tree,
                                      const access::Choice& choice) {
    const auto is_its_end = [&](const access::Node& node) {
        return length(node.at - coordinates(heading.points.back())) < 1e-3;
    };
    std::vector<int> stopes;
    const auto end = std::ranges::find_if(tree.nodes, is_its_end);
    if (end == tree.nodes.end() || end->is_wanted) return stopes;
    for (int stope = 0; stope < std::ssize(choice.stopes); ++stope) {
        if (!choice.stopes[stope]) continue;
        std::vector<bool> alone(choice.stopes.size());
        alone[stope] = true;
        if (needed_by(tree, alone).nodes[end - tree.nodes.begin()]) stopes.push_back(stope);
    }
    return stopes;
}

// Of those that are chosen, with the reason: all behind a heading that cannot be built, and the poorest of a circle.
std::map<int, std::string> stopes_at_fault(Design design, const Access& rules, const access::HeadingTree& tree,
                                           const LaidOut& laid) {
    if (laid.development.headings.empty()) return {};
    // The stopes keep their numbers. One that is not chosen is taken for a drive, since that is in nobody's way.
    Development development = laid.development;
    development.reaches.clear();
    for (std::size_t n = 0, chosen = 0; n < design.stopes.size(); ++n) {
        development.reaches.push_back(laid.choice.stopes[n] ? laid.development.reaches[chosen++] : Reach());
        if (!laid.choice.stopes[n]) design.stopes[n].is_drive = true;
    }

    std::map<int, std::string> reasons;
    for (const auto& [heading, chainage, fault] :
         checking::unbuildable_headings(design.ledger->problem, rules, design, development)) {
        std::vector<int> behind;
        for (int n = 0; n < std::ssize(design.stopes); ++n)
            if (laid.choice.stopes[n] && needs(development, development.reaches[n], {heading, chainage}))
                behind.push_back(n);
        if (behind.empty()) behind = stopes_that_call_for(development.headings[heading], tree, laid.choice);
        for (const int n : behind)
            reasons.try_emplace(n, fmt::format("a heading to it would break {}: {}", fault.rule, fault.detail));
    }
    if (!rules.is_unfilled) return reasons;
    if (const std::vector<int> circle = circle_without_fill(design, development); !circle.empty()) {
        const auto poorest = std::ranges::min_element(circle, {}, [&](int n) { return design.stopes[n].value; });
        const int next = poorest + 1 == circle.end() ? circle[0] : *(poorest + 1);
        reasons.try_emplace(*poorest,
                            fmt::format("with no backfill, it and {} would each have to be mined before the other",
                                        design.stopes[next].name));
    }
    return reasons;
}

}  // namespace

struct DevelopmentLayout::Attempt {
    access::HeadingTree tree;  // in the world's axes
    LaidOut result{};
    std::map<int, std::string> at_fault{};  // stopes, and why
    double net_value = 0;
};

DevelopmentLayout::DevelopmentLayout(const Design& first, const Access& rules)
    : problem_(first.ledger->problem),
      rules_(rules),
      around_(surroundings_of(problem_, rules)),
      axes_(axes_for(first)),
      own_rules_(axes_.from_world(rules)),
      own_around_(axes_.from_world(around_)) {
    own_rules_.lines = access::without_repeats(own_rules_, notes_);
    // An ore drive is mined in retreat, which leaves no way to take every other stope first.
    const bool has_stages = std::ranges::count(first.stopes, Stope::Stage::secondary, &Stope::stage) > 0;
    if (has_stages && rules.drives.style == DriveRules::Style::cheaper)
        own_rules_.drives.style = DriveRules::Style::transverse;
}

void DevelopmentLayout::reach_only(std::vector<bool> stopes, bool goes_on) {
    needs_access_ = std::move(stopes);
    goes_on_ = goes_on;
}

std::vector<access::Void> DevelopmentLayout::voids_of(const Design& design, const Districts& districts) const {
    std::vector<access::Void> voids;
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        const Stope& stope = design.stopes[n];
        voids.push_back(
            {.solid = axes_.from_world(coordinates(stope.solid)),
             .bare = axes_.from_world(coordinates(stope.undiluted.points.empty() ? stope.solid : stope.undiluted)),
             .strike = axes_.direction_from_world(design.ledger->strike_of(n)),
             .value = stope.value,
             .tonnes = design.ledger->feed_of(n).tonnes,
             .needs_access = needs_access_.empty() || needs_access_[n],
             .district = districts.of_stope[n]});
        if (stope.method == MiningMethod::cut_and_fill)
            give_attack_ramp(design.ledger->problem_of_stope(n), voids.back());
    }
    return voids;
}

void DevelopmentLayout::choose_and_judge(const Design& design, const access::Mine& mine, bool drops_unpaying,
                                         Attempt& attempt) const {
    const access::HeadingTree& tree = attempt.tree;
    std::vector<bool> is_reached;
    std::vector<double> worths, costs;
    for (std::size_t n = 0; n < mine.stopes.size(); ++n) {
        is_reached.push_back(tree.obstacles[n].empty());
        const double haul = is_reached.back() ? tree.nodes[tree.ends[n][0]].haul : 0;
        worths.push_back(mine.stopes[n].value - haulage_cost(rules_, mine.stopes[n].tonnes * haul));
    }
    for (const access::Line& line : tree.lines) costs.push_back(cost_per_metre(rules_, line));
    const access::Choice choice = drops_unpaying ? choose(tree, worths, costs) : needed_by(tree, is_reached);
    attempt.result = {choice, headings_of(mine, tree, choice), tree.obstacles, tree.notes};
    attempt.net_value = -attempt.result.development.cost();
    for (std::size_t n = 0; n < design.stopes.size(); ++n)
        attempt.net_value += choice.stopes[n] ? design.stopes[n].value : 0;
    attempt.at_fault = stopes_at_fault(design, rules_, tree, attempt.result);
}

LaidOut DevelopmentLayout::lay_out(const Design& design, bool drops_unpaying, const Watch& watch) const {
    using access::Caution;
    const Districts districts = districts_of(design);
    access::Mine mine(own_rules_, own_around_, axes_, sills_of(problem_), voids_of(design, districts));
    mine.goes_on = goes_on_;
    std::optional<Attempt> best;
    for (const Caution caution : {Caution::none, Caution::level_ore_drives, Caution::no_ore_drives}) {
        Attempt attempt{access::lay_out(mine, caution, watch)};
        for (access::Node& node : attempt.tree.nodes) node.at = axes_.to_world(node.at);
        attempt.tree.stope_needs = stope_needs_in(attempt.tree, design, districts);
        choose_and_judge(design, mine, drops_unpaying, attempt);
        const bool is_sound = attempt.at_fault.empty() && !attempt.tree.is_hemmed_in;
        while (!attempt.at_fault.empty()) {
            for (const auto& [stope, reason] : attempt.at_fault) attempt.tree.obstacles[stope] = reason;
            choose_and_judge(design, mine, drops_unpaying, attempt);
        }
        if (caution == Caution::no_ore_drives && rules_.drives.style == DriveRules::Style::longitudinal)
            attempt.result.notes.emplace_back(
                "Ore drives could not be built or mined here, so the stopes are reached by crosscuts.");
        // Where every stope must stay, reaching them all comes before the cost.
        const auto merit = [&](const Attempt& each) {
            return std::pair(drops_unpaying ? 0 : std::ranges::count(each.result.choice.stopes, true), each.net_value);
        };
        if (!best || merit(attempt) > merit(*best)) best = std::move(attempt);
        if (is_sound || watch.interrupted() || (drops_unpaying && watch.expired())) break;
    }
    LaidOut result = std::move(best.value().result);
    result.notes.insert(result.notes.begin(), notes_.begin(), notes_.end());
    return result;
}

}  // namespace stopewright
