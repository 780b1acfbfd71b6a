#pragma once

#include "core/methods/lifts/lift_floor.h"

namespace stopewright::lifts {

// The lift whose sums, by these weights, come to the most; none if no lift comes to more than nothing. It is exact: a
// longest path whose nodes are the places of the two walls at a station.
Lift best_lift(const LiftFloor& floor, const Sums& weights);

// The best that also keeps the zone's limits, which are given a price until it does.
Lift best_lift_within_limits(const LiftFloor& floor, double value_of_a_volume);

// No set of lifts on the floor's grid is worth more. Each strip takes its own best pieces, whatever the next strip has.
// `pillar` is the least distance between two of them across strike.
double bound_on_lifts(const LiftFloor& floor, double pillar);

}  // namespace stopewright::lifts
