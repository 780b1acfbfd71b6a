// The two ways to fill tubes with stopes, and what both hand on to be accounted for.
#pragma once

#include "core/methods/slices/bound/prove_tube.h"
#include "core/methods/slices/search.h"

namespace stopewright::slices {

struct Outcome {
    Layout layout{};            // its stopes and their value, before any fill
    double free_value = 0;      // of the same tubes with no limit on steps
    double bound = 0;           // after the cost of levels
    std::size_t finished = 0;   // the tubes that were designed in time
    bool is_too_large = false;  // some tube is, for any lattice
    double drive_value = 0;     // which is in the layout's value, and not yet in the bound
};

// No proof takes the step limit's cost, a share of the value, out of the gap. So one far finer than that cost is not
// worth waiting for.
inline double gap_worth_proving(double gap, double value, double free_value) {
    constexpr double share_of_cost = 0.3;
    const double step_cost = 1 - value / std::max(free_value, 1.0);
    return std::max(gap - std::max(0.0, step_cost), share_of_cost * step_cost);
}

// The share of the time that stopes of four points and their proof may take.
inline double share_before_finishing(const SliceRules& rules) {
    return rules.outline_points > 4 ? 0.55 : rules.drives ? 0.8 : 1;
}

// Bends the walls and adds the drives, if the rules ask for that, and puts all in the layout. `stopes` are the
// `slices` as they would be written.
void finish_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                  const std::vector<Slices>& slices, std::vector<std::vector<PlacedStope>> stopes, Outcome& outcome,
                  const Watch& watch);

// For tubes that overlap, of which some are chosen.
Outcome solve_in_placed_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                              const Watch& whole);

}  // namespace stopewright::slices
