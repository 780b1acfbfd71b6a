// Solids with upright walls between a floor and a back, such as lifts and rooms.
#pragma once

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

// `floor` is any surface that no upright line meets twice. `heights` has the height of the back over each of its
// points.
Mesh slab_on(Mesh floor, std::span<const double> heights);

// The edges of a solid's floor (`way` -1) or back (1), as rings that are clockwise from above around the solid and
// anticlockwise around its holes. No point is repeated.
std::vector<std::vector<Vec3>> rims_of(const Mesh& slab, double way);

}  // namespace stopewright
