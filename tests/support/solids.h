// Reads and measures written solids, sharing no code with the product but its vectors.
#pragma once

#include <string>
#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright::test {

struct Solid {
    std::string name;
    std::vector<std::array<Vec3, 3>> faces;
    std::vector<std::array<int, 3>> indexes;

    Box box() const;
    double volume() const;
    bool is_closed() const;    // every edge is used once in each direction
    bool is_manifold() const;  // and the faces around every point form one fan

    // Where a line along `axis` through `point` crosses the surface, in rising order.
    std::vector<double> crossings(Vec3 point, int axis) const;
    bool holds(Vec3 point) const;
};

Vec3 unit_normal(const std::array<Vec3, 3>& face);
std::vector<Solid> solids_in(const std::string& obj_text);

}  // namespace stopewright::test
