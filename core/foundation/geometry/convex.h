// Convex solids, cut exactly by planes.
#pragma once

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

struct Convex {
    using Face = std::vector<Vec3>;  // anticlockwise from outside

    std::vector<Face> faces;

    Box bounds() const;
    Mesh mesh() const;
};

// Between a level or sloping base, anticlockwise from above, and the same moved by `up`, which must rise.
Convex prism_on(const Convex::Face& base, Vec3 up);

// The part of the solid that lies behind the plane of a face. It has no faces if there is none.
Convex behind_face(const Convex& solid, const Convex::Face& face);

// Adds to `pieces` what is left of `solid` without `taken`, in pieces that do not overlap.
void subtract(const Convex& solid, const Convex& taken, std::vector<Convex>& pieces);

}  // namespace stopewright
