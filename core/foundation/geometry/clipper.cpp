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

// The signed volume beneath a polygon that lies between the levels 0 and `top`.
double volume_beneath(Polygon piece, double top) {
    Bulk sum;
    piece.keep<2>(1, 0);
    add_prism(piece, 0, 1, sum);
    piece.keep<2>(1, top);
    add_prism(piece, top, -1, sum);
    return sum.volume;
}

// The same beneath both a polygon and a lid, and of the other sign if the lid faces down.
double volume_beneath_both(Polygon piece, const std::array<Vec3, 3>& lid, double top) {
    const Vec3 normal = cross(lid[1] - lid[0], lid[2] - lid[0]);
    if (std::abs(normal.z) <= 1e-12 * length(normal)) return 0;  // upright but for rounding
    const double facing = normal.z > 0 ? 1 : -1;
    for (int n = 0; n < 3; ++n)
        piece.keep_where([&](Vec3 p) { return facing * cross(lid[(n + 1) % 3] - lid[n], p - lid[n]).z; });
    const auto above_lid = [&](Vec3 p) { return dot(p - lid[0], normal) / normal.z; };
    // All beneath the polygon, less what of that is over the lid. Where the two coincide, that is then nothing.
    const double beneath_piece = volume_beneath(piece, top);
    piece.keep_where(above_lid);
    Polygon lowered = piece;
    for (int n = 0; n < piece.count; ++n) lowered.points[n].z -= above_lid(piece.points[n]);
    return facing * (beneath_piece - volume_beneath(piece, top) + volume_beneath(lowered, top));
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
    find_supports(solid);
}

void Clipper::find_supports(const Mesh& solid) {
    constexpr std::size_t most_lids = 32;  // a survey has thousands, and is better left to the index
    if (lids_.size() > most_lids) return;
    for (const auto& [a, b, c] : lids_) {
        const Vec3 normal = cross(b - a, c - a);
        if (normal.x == 0 && normal.y == 0) continue;  // the bounds do as much
        Support support{normal * (1 / length(normal)), -infinity};
        for (const Vec3& point : solid.points)
            support.reach = std::max(support.reach, dot(support.normal, point - bounds_.low));
        supports_.push_back(support);
    }
}

bool Clipper::is_beyond_a_support(const Box& box) const {
    const Vec3 half = box.size() * 0.5, middle = box.low - bounds_.low + half;
    return std::ranges::any_of(supports_, [&](const Support& support) {
        const auto [x, y, z] = support.normal;
        const double nearest = dot(support.normal, middle) - dot({std::abs(x), std::abs(y), std::abs(z)}, half);
        return nearest > support.reach;
    });
}

Bulk Clipper::inside(const Box& whole_box) const {
    const Box box = common(whole_box, bounds_);
    if (box.empty()) return {};
    if (fills_bounds_) return {box.volume(), box.centre() * box.volume()};
    if (is_beyond_a_support(box)) return {};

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

double Clipper::shared_with(const Mesh& other, const Box& whole_box) const {
    const Box box = common(whole_box, bounds_);
    if (box.empty()) return 0;
    const Vec3 size = box.size();
    double sum = 0;
    for (const Triangle& triangle : other.triangles) {
        const auto [a, b, c] = other.corners(triangle);
        Polygon piece{{a - box.low, b - box.low, c - box.low}, 3};
        piece.keep_between<0>(0, size.x);
        piece.keep_between<1>(0, size.y);
        if (fills_bounds_) {
            sum += volume_beneath(piece, size.z);
        } else if (piece.count > 0 && cross(b - a, c - a).z != 0) {
            index_.near({box.low, {box.high.x, box.high.y, infinity}}, [&](int n) {
                const std::array lid{lids_[n][0] - box.low, lids_[n][1] - box.low, lids_[n][2] - box.low};
                sum += volume_beneath_both(piece, lid, size.z);
            });
        }
    }
    return std::max(0.0, sum);
}

}  // namespace stopewright
