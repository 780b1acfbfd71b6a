#pragma once

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

// Adds a face that may be concave, as triangles that cover just it and are wound as it is. It need not be quite plane.
// O(n^2) in its corners if it is concave.
void add_any_face(Mesh& mesh, std::vector<int> ring);

// A closed solid a millimetre thick, which stands for a line wherever a solid is needed.
Mesh rod_between(Vec3 from, Vec3 to);

}  // namespace stopewright
