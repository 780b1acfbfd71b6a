#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/foundation/geometry/placement.h"

namespace stopewright {

using Triangle = std::array<int, 3>;

// A triangulated surface. A solid's triangles run anticlockwise seen from outside.
struct Mesh {
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;

    std::array<Vec3, 3> corners(const Triangle& t) const { return {points[t[0]], points[t[1]], points[t[2]]}; }
    void add_face(std::span<const int> ring);  // as a fan from its first point
    void append(const Mesh& other);
    void turn_inside_out();
};

// A volume, and its integral of position.
struct Bulk {
    double volume = 0;
    Vec3 moment;

    Vec3 centroid() const { return moment * (1 / volume); }
};

struct Wireframe {
    std::string name;
    Mesh mesh;
    int number = 0;  // for the formats that number their solids; 0 to go by its place in the file
};

// A host's "string": a run of points, closed when the last repeats the first.
struct Polyline {
    int number = 1;
    std::string name;
    std::vector<Vec3> points;

    bool is_closed() const { return points.size() > 3 && length(points.front() - points.back()) < 1e-6; }
};

Box bounds(std::span<const Vec3> points);
double area(const Mesh& mesh);
Bulk bulk(const Mesh& solid);  // the volume is negative if the solid is inside out
Mesh placed(Mesh mesh, const Placement& placement);

// Whether two solids are one, but for the order of their points and the millimetres that a host rounds them to.
bool is_same_solid(const Mesh& one, const Mesh& other);

// Six four-sided faces over corners numbered as in Box::corner. Each face is split from its lowest-numbered
// corner, unless it is `flipped`; those go low X, high X, low Y and so on.
Mesh hexahedron(const std::array<Vec3, 8>& corners, const std::array<bool, 6>& flipped = {});
bool is_hexahedron(const Mesh& mesh);  // as made above
Mesh box_mesh(const Box& box);

}  // namespace stopewright
