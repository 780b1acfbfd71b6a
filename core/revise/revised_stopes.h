// The stopes of a revision, from its starting point to a design that is evaluated, checked and bounded.
#pragma once

#include "core/revise/earlier_frameworks.h"
#include "core/revise/standing_layout.h"
#include "core/revise/starting_point.h"

namespace stopewright::revising {

// Both designs have their voids, and no development. The first is the starting point as it is.
Design held_stopes(const FixedFrameworks& frameworks, const StartingPoint& start);
Design revised_stopes(const FixedFrameworks& frameworks, const StartingPoint& start, Stability stability,
                      const Watch& watch);

}  // namespace stopewright::revising
