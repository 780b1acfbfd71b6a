// From outlines in plan, which may overlap, repeat or hold holes, to the ground that they enclose.
#pragma once

#include <span>

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

struct Prism {
    Mesh solid;  // in pieces that do not overlap, so that no ground counts twice
    Mesh walls;  // one for each edge of each outline
};

// The ground inside any of the closed outlines, between two elevations. An outline inside another at the same
// elevation is a hole, unless it all but repeats it, and one inside a hole is an island. O(n^2) in the points at worst.
Prism prism_of(std::span<const Polyline> outlines, double bottom, double top);

}  // namespace stopewright
