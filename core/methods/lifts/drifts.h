#pragma once

#include "core/methods/lifts/lift_floor.h"

namespace stopewright::lifts {

// A lift as stopes: one, or if it is wider than a drift may be, drifts that lie side by side and fill it exactly.
// Drifts keep parallel to the near wall. Where the lift narrows, the last tapers to a point.
std::vector<PlacedStope> stopes_of_lift(const LiftRules& rules, const LiftGrid& grid, Interval elevations,
                                        const Lift& lift);

}  // namespace stopewright::lifts
