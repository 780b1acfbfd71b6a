// A designed network as the simulator needs it.
#pragma once

#include <span>

#include "core/foundation/geometry/placement.h"
#include "core/methods/sequence/panel.h"
#include "stopewright/access.h"

namespace stopewright::sequence {

// Headings are cut wherever another leaves or a stope is reached. One is in a stope where its profile touches the
// solid, be it along the floor or over the back. A line of the planner's that no stope needs goes with the nearest
// stope.
Workings workings_of(const Design& design, std::span<const Stope> stopes, const Placement& from_world,
                     double per_tonne_km);

}  // namespace stopewright::sequence
