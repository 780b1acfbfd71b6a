#pragma once

#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/mesh.h"

namespace stopewright {

// Triangles that need not close, ready for lines to be passed through them.
class Surface {
public:
    explicit Surface(Mesh mesh);

    // Where the line along `axis` through a point meets it, edges included: rising, and each place once.
    std::vector<double> crossings(Vec3 point, int axis) const;

private:
    Mesh mesh_;
    BoxIndex index_;
};

}  // namespace stopewright
