// The check's own geometry. It repeats what the foundations can do, on purpose: a fault in the clipping that the
// solvers and the evaluation stand on must not also be in what checks them.
#pragma once

#include <optional>

#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/mesh.h"
#include "core/foundation/rules/divisions.h"

namespace stopewright::checking {

using Face = std::array<Vec3, 3>;

Vec3 unit_normal(const Face& face);  // zero if it has no area

// Triangles, ready to be measured. All but `faces`, `box` and `distance` take them for a closed solid.
class Body {
public:
    explicit Body(const Mesh& mesh);

    const std::vector<Face>& faces() const { return faces_; }
    const Box& box() const { return box_; }
    double volume() const { return volume_; }
    double area() const { return area_; }
    bool fills_box(double slack) const { return box_.volume() - volume_ <= slack * area_; }

    // Calls `visit(face)` for each face whose bounds touch `box`.
    template <class Visit>
    void near(const Box& box, Visit&& visit) const {
        index_.near(box, [&](int n) { visit(faces_[n]); });
    }

private:
    std::vector<Face> faces_;
    Box box_;
    double volume_ = 0, area_ = 0;
    BoxIndex index_;
};

double volume_in(const Body& body, const Box& box);
// Exact. Ground that one of them holds twice counts twice. It is quickest with the smaller first.
double shared_volume(const Body& first, const Body& second, const Box& within);

// Where a line along an axis passes through a face.
struct Crossing {
    double at = 0;
    int way = 0;  // 1 going in, -1 coming out

    bool operator<(const Crossing& other) const { return at < other.at; }
};
std::vector<Crossing> crossings(const Body& body, Vec3 point, int axis);  // in rising order

bool is_inside(const Body& solid, Vec3 point);

// The distances along an axis from some faces to others, wherever they lie in line.
struct Spread {
    double least = infinity, most = -infinity;
    Interval square{infinity, -infinity};  // the same, but square to the more oblique of the two faces
    double area = 0;                       // over which they do, seen along the axis
};
// From the faces of `from` that look along `way` (1 or -1) times the axis, to those of `to` that look back at them.
// Faces whose normals have less than `least_tilt` along the axis are passed over.
Spread spread(const Body& from, const Body& to, int axis, int way, double least_tilt);

// The least distance between their faces if that is under `reach`, and otherwise `reach`. Faces that pass through
// each other are not noticed; their solids then share volume.
double distance(const Body& first, const Body& second, double reach);

}  // namespace stopewright::checking
