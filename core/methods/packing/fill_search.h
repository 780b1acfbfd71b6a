// A local search on a layout's value less its fill, which the charges only approach.
#pragma once

#include "core/foundation/geometry/vec3.h"
#include "core/methods/packing/candidate.h"

namespace stopewright::packing {

// Puts in any of `boxes` that is worth more than those it pushes out, allowing for the fill on each cell's face along
// each axis, until none is. The boxes have `spacing` on their far sides, and those `chosen` may have other values.
Candidates lessen_fill(const Candidates& boxes, const Candidates& chosen, Cell spacing, Vec3 face_cost);

}  // namespace stopewright::packing
