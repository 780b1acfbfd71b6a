#include "core/schedule/stope_turns.h"

#include <set>

#include "core/design/ledger.h"
#include "core/foundation/base/circles.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

using Rule = Relation::Rule;

// Those that were designed as primaries; or where there are no stages, every other stope along strike, from the first
// of its framework.
std::vector<bool> primaries_of(const Design& design) {
    const Ledger& ledger = *design.ledger;
    const int strike = ledger.axes.strike;
    std::vector<Box> boxes;
    std::map<int, Box> frameworks;
    for (std::size_t n = 0; n < design.stopes.size(); ++n)
        frameworks[ledger.layout.stopes[n].framework].add(
            boxes.emplace_back(bounds(ledger.in_own_axes(n).solid.points)));
    std::vector<bool> is_primary;
    for (std::size_t n = 0; n < boxes.size(); ++n) {
        const double along = boxes[n].centre()[strike] - frameworks[ledger.layout.stopes[n].framework].low[strike];
        const bool is_even = std::fmod(std::floor(along / boxes[n].size()[strike]), 2) == 0;
        const Stope::Stage stage = design.stopes[n].stage;
        is_primary.push_back(stage == Stope::Stage::none ? is_even : stage == Stope::Stage::primary);
    }
    return is_primary;
}

const char* reason_for(Rule rule) {
    if (rule == Rule::direction) return "for the direction";
    return rule == Rule::method ? "since that is reached from it, or stands on its fill"
                                : "since its ore passes through or over that stope";
}

class StopeTurns {
public:
    StopeTurns(const Design& design, const Survey& survey, const Operations& operations)
        : design_(design), routes_(survey.passages.routes), operations_(operations), is_primary_(primaries_of(design)) {
        for (int stope = 0; stope < std::ssize(routes_); ++stope)
            if (!design.stopes[stope].is_drive) add_haulage(stope);
        for (const NeighbourPair& pair : survey.neighbours)
            if (!design.stopes[pair.first].is_passable() && !design.stopes[pair.second].is_passable())
                add_neighbours(pair);
        for (int stope = 0; stope < std::ssize(routes_); ++stope) add_way_in(stope, survey.passages.stretches);
    }

    std::vector<Relation> without_circles(std::vector<Warning>& warnings) {
        // Secondaries were valued as if they came second, so their order is the last to give way.
        if (std::ranges::count(design_.stopes, Stope::Stage::secondary, &Stope::stage) > 0) free_haulage(warnings);
        free_order(warnings);
        free_haulage(warnings);
        warn_of_lifts_with_no_sill(warnings);
        if (const std::vector<int> circle = first_circle(followers()); !circle.empty()) refuse_circle(circle);
        return std::move(turns_);
    }

private:
    std::optional<Backfill> fill_of(int stope) const { return operations_.backfill_of(design_.stopes[stope]); }
    bool is_lift(int stope) const { return design_.stopes[stope].method == MiningMethod::cut_and_fill; }

    void free_order(std::vector<Warning>& warnings) {
        const std::string pairs = give_way(Rule::order);
        if (pairs.empty()) return;
        if (operations_.order == Operations::Order::best)
            return warnings.push_back({"operations.direction",
                                       "this goes round in a circle with mining primaries first, or with mining upward "
                                       "where lifts meet other stopes, so either may go first in " +
                                           pairs});
        warnings.push_back({"plan.order",
                            "this goes round in a circle with the direction, or with the retreat along "
                            "a drive, so it is not kept for " +
                                pairs});
    }

    void free_haulage(std::vector<Warning>& warnings) {
        if (const std::string pairs = give_way(Rule::haulage); !pairs.empty())
            warnings.push_back({"operations.direction",
                                "this goes round in a circle with the retreat along a drive, so ore may "
                                "be hauled through cured fill for " +
                                    pairs});
    }

    void warn_of_lifts_with_no_sill(std::vector<Warning>& warnings) const {
        if (!lift_over_open_stope_) return;
        const auto [stope, lift] = *lift_over_open_stope_;
        warnings.push_back(
            {"stopes.zone_pillar",
             fmt::format("{} stands on {}, which is never filled, so that is mined afterwards, under the "
                         "lift's fill; give this key to leave a sill between the zones",
                         design_.stopes[lift].name, design_.stopes[stope].name)});
    }

    // A lift needs a floor, and nobody should work under fill. So mining goes upward wherever a lift meets another
    // stope, unless that would leave a void beneath the lift.
    void add_stack_with_a_lift(int lower, int upper) {
        if (!fill_of(lower)) {
            turns_.push_back({Relation::Kind::after_if_both, Rule::method, upper, lower, true});
            if (!lift_over_open_stope_) lift_over_open_stope_ = {lower, upper};
            return;
        }
        const Rule rule = is_lift(lower) && is_lift(upper) ? Rule::method : Rule::order;
        turns_.push_back({Relation::Kind::after_if_both, rule, lower, upper, true});
    }

    // A drift waits for the fill of the one that leads to it, and a lift for those that its ramp is slashed over.
    void add_way_in(int stope, std::span<const Stretch> stretches) {
        const Route& route = routes_[stope];
        const auto follow = [&](int first) {
            turns_.push_back({Relation::Kind::after_if_both, Rule::method, first, stope, fill_of(first).has_value()});
        };
        if (design_.stopes[stope].is_opened()) return;
        if (route.entered_through >= 0) follow(route.entered_through);
        if (route.access[0] >= 0) std::ranges::for_each(stretches[route.access[0]].lifts_beneath, follow);
    }

    void add_haulage(int stope) {
        for (const int other : routes_[stope].hauled_through) {
            turns_.push_back({Relation::Kind::after_if_both, Rule::haulage, stope, other});
            // Two stopes that share one drive along their common wall have no retreat between them. A heading that
            // crosses a lift is fenced off and kept open when the lift is filled.
            if (fill_of(other) && (is_lift(other) || std::ranges::count(routes_[other].hauled_through, stope) > 0))
                allow_either_order(turns_.back());
        }
        for (const int other : routes_[stope].hauled_over) {
            turns_.push_back({Relation::Kind::after_if_both, Rule::haulage, stope, other});
            if (fill_of(other)) allow_either_order(turns_.back());
        }
    }

    static void allow_either_order(Relation& turn) {
        turn.kind = Relation::Kind::apart;
        turn.second_until_cured = true;
    }

    // Of two neighbours along strike, by the stages that they were designed for, or else by the job's `order`.
    bool goes_first(int stope, int other) const {
        if (design_.stopes[stope].stage != Stope::Stage::none && design_.stopes[other].stage != Stope::Stage::none)
            return is_primary_[stope] && !is_primary_[other];
        if (is_lift(stope) || is_lift(other)) return false;
        if (operations_.order == Operations::Order::retreat)
            return std::pair(routes_[stope].haul, stope) > std::pair(routes_[other].haul, other);
        return operations_.order == Operations::Order::primary_secondary && is_primary_[stope] && !is_primary_[other];
    }

    void add_neighbours(const NeighbourPair& pair) {
        const std::optional<Backfill> own = fill_of(pair.first), theirs = fill_of(pair.second);
        const bool are_lifts = is_lift(pair.first) && is_lift(pair.second);
        const bool waits_for_fill =
            own && theirs && (are_lifts || (own->holds_back_neighbours && theirs->holds_back_neighbours));
        const auto in_turn = [&](Rule rule, bool is_reversed) {
            turns_.push_back({.kind = Relation::Kind::after_if_both,
                              .rule = rule,
                              .first = is_reversed ? pair.second : pair.first,
                              .second = is_reversed ? pair.first : pair.second,
                              .first_until_cured = waits_for_fill});
        };
        const bool is_reversed = goes_first(pair.second, pair.first);
        const bool has_named_order = is_reversed || goes_first(pair.first, pair.second);
        if (pair.contact == NeighbourPair::Contact::stacked && (is_lift(pair.first) || is_lift(pair.second))) {
            add_stack_with_a_lift(pair.first, pair.second);
        } else if (pair.contact == NeighbourPair::Contact::stacked &&
                   operations_.direction != Operations::Direction::any) {
            in_turn(Rule::direction, operations_.direction == Operations::Direction::top_down);
        } else if (waits_for_fill && pair.contact == NeighbourPair::Contact::along_strike && has_named_order) {
            in_turn(Rule::order, is_reversed);
        } else if (waits_for_fill) {
            turns_.push_back({Relation::Kind::apart, Rule::neighbours, pair.first, pair.second, true, true});
        }
    }

    Followers followers() const {
        Followers all(design_.stopes.size());
        for (const Relation& turn : turns_)
            if (turn.kind == Relation::Kind::after_if_both) all[turn.first].push_back(turn.second);
        return all;
    }

    // Frees the turns of this rule that are in a circle: first those that another turn opposes outright, since that is
    // often enough. Returns them in words, or nothing if there are none.
    std::string give_way(Rule rule) {
        std::vector<Relation> freed;
        for (const bool only_outright : {true, false}) {
            const Followers all = followers();
            const std::vector<int> components = strong_components(all);
            for (Relation& turn : turns_) {
                if (turn.rule != rule || turn.kind != Relation::Kind::after_if_both || !fill_of(turn.second)) continue;
                if (components[turn.first] != components[turn.second]) continue;
                if (only_outright && std::ranges::count(all[turn.second], turn.first) == 0) continue;
                allow_either_order(turn);
                freed.push_back(turn);
            }
        }
        if (freed.empty()) return "";
        return fmt::format("{} pairs of stopes, first {} and {}", grouped(freed.size()),
                           design_.stopes[freed[0].first].name, design_.stopes[freed[0].second].name);
    }

    [[noreturn]] void refuse_circle(const std::vector<int>& circle) const {
        std::vector<std::string> steps;
        std::set<Rule> rules;
        for (std::size_t n = 0; n < circle.size(); ++n) {
            const int first = circle[n], second = circle[(n + 1) % circle.size()];
            const Relation& turn = *std::ranges::find_if(turns_, [&](const Relation& each) {
                return each.kind == Relation::Kind::after_if_both && each.first == first && each.second == second;
            });
            rules.insert(turn.rule);
            steps.push_back(fmt::format("{} must go before {} {}", design_.stopes[first].name,
                                        design_.stopes[second].name, reason_for(turn.rule)));
        }
        std::vector<std::string> remedies;
        if (rules.contains(Rule::haulage)) remedies.emplace_back("give backfill, so that ore can cross a mined stope");
        if (rules.contains(Rule::direction)) remedies.emplace_back("give another direction");
        if (rules.contains(Rule::method)) remedies.emplace_back("part the zones with stopes.zone_pillar");
        refuse("operations.direction", "no order exists, since the rules go round: {}; {}", joined(steps, ", and "),
               joined(remedies, ", or "));
    }

    const Design& design_;
    const std::vector<Route>& routes_;
    const Operations& operations_;
    std::vector<bool> is_primary_;
    std::vector<Relation> turns_;
    std::optional<std::pair<int, int>> lift_over_open_stope_;  // the first: the stope, and the lift
};

}  // namespace

std::vector<Relation> turns_between_stopes(const Design& design, const Survey& survey, const Operations& operations,
                                           std::vector<Warning>& warnings) {
    return StopeTurns(design, survey, operations).without_circles(warnings);
}

}  // namespace stopewright
