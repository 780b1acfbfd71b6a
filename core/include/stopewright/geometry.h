// Points and surfaces. Each set of axes has a type of its own, so that one cannot be passed for another.
#pragma once

#include <array>
#include <vector>

namespace stopewright {

// In the mine's survey grid.
struct WorldPoint {
    double east = 0, north = 0, elevation = 0;
};

// In a block model's own axes, which differ from the world's if it is rotated.
struct ModelPoint {
    double x = 0, y = 0, z = 0;
};

using Lengths = std::array<double, 3>;  // along X, Y and Z

struct Range {
    double min = 0, max = 0;
};

// A triangulated surface. A solid's triangles run anticlockwise seen from outside.
struct WorldMesh {
    std::vector<WorldPoint> points;
    std::vector<std::array<int, 3>> triangles;  // indexes into `points`
};

}  // namespace stopewright
