#include "core/foundation/geometry/clipper.h"

#include "core/foundation/geometry/polygon.h"

namespace stopewright {
namespace {

// Adds `sign` times the prism between a polygon and the level `floor` beneath it. The integrands are quadratic,
// for which the midpoints of a triangle's edges are an exact rule.
void add_prism(const Polygon& top, double floor, double sign, Bulk& sum) {
    top.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double plan_area) {
        for (const Vec3 p : {(a + b) * 0.5, (b + c) * 0.5, (c + a) * 0.5}) {
            const double volume = sign * plan_area / 3 * (p.z - floor);
            sum.volume += volume;
            sum.moment += Vec3{p.x, p.y, (p.z + floor) / 2} * volume;
        }
    });
}

}  // namespace

Clipper::Clipper(const Mesh& solid) : bounds_(stopewright::bounds(solid.points)) {
    fills_bounds_ = solid.triangles.size() == 12 && bulk(solid).volume >= bounds_.volume() * (1 - 1e-13);
    if (fills_bounds_) return;
    std::vector<Box> boxes;
    for (const Triangle& triangle : solid.triangles) {
        const auto lid = solid.corners(triangle);
        if (cross(lid[1] - lid[0], lid[2] - lid[0]).z == 0) continue;
        lids_.push_back(lid);
        boxes.push_back(stopewright::bounds(lid));
    }
    index_ = BoxIndex(boxes);
}

Bulk Clipper::inside(const Box& whole_box) const {
    const Box box = common(whole_box, bounds_);
    if (box.empty()) return {};
    if (fills_bounds_) return {box.volume(), box.centre() * box.volume()};

    const Vec3 size = box.size();
    Bulk sum;
    index_.near({box.low, {box.high.x, box.high.y, infinity}}, [&](int n) {
        Polygon piece{{lids_[n][0] - box.low, lids_[n][1] - box.low, lids_[n][2] - box.low}, 3};
        piece.keep_between<0>(0, size.x);
        piece.keep_between<1>(0, size.y);
        piece.keep<2>(1, 0);
        add_prism(piece, 0, 1, sum);
        piece.keep<2>(1, size.z);
        add_prism(piece, size.z, -1, sum);
    });
    if (sum.volume < 1e-10 * whole_box.volume()) return {};  // what rounding leaves of terms that cancel
    return {sum.volume, sum.moment + box.low * sum.volume};
}

}  // namespace stopewright
