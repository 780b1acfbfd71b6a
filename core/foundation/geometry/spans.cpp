#include "core/foundation/geometry/spans.h"

#include <map>

namespace stopewright {
namespace {

struct Side {
    double area = 0;
    Vec3 facing;                             // the sum of normal x area
    std::map<std::pair<int, int>, int> rim;  // an edge within the side is run both ways, and cancels

    double radius(const Mesh& solid) const {
        double around = 0;
        for (const auto& [edge, runs] : rim)
            around += std::abs(runs) * length(solid.points[edge.first] - solid.points[edge.second]);
        return around > 0 ? area / around : 0;
    }
};

}  // namespace

Spans spans_of(const Mesh& solid, int strike, int across, double least_tilt, bool far_hangs_if_upright) {
    const int up = 3 - strike - across;
    std::array<std::array<Side, 2>, 3> sides;  // along each axis, the low and the high
    for (const Triangle& triangle : solid.triangles) {
        const auto [a, b, c] = solid.corners(triangle);
        const Vec3 normal = cross(b - a, c - a) * 0.5;
        const int other = std::abs(normal[strike]) > std::abs(normal[up]) ? strike : up;
        const int axis = std::abs(normal[across]) > least_tilt * length(normal) ? across : other;
        Side& side = sides[axis][normal[axis] > 0 ? 1 : 0];
        side.area += length(normal);
        side.facing += normal;
        for (int n = 0; n < 3; ++n) {
            const int from = triangle[n], to = triangle[(n + 1) % 3];
            side.rim[std::minmax(from, to)] += from < to ? 1 : -1;
        }
    }
    const auto greater = [&](int axis) { return std::max(sides[axis][0].radius(solid), sides[axis][1].radius(solid)); };
    const auto& [near, far] = sides[across];
    const double lean = far.facing.z - near.facing.z, volume = bulk(solid).volume,
                 shown = std::max(1e-9, far.facing[across]);
    const bool far_hangs = std::abs(lean) < 1e-6 * shown ? far_hangs_if_upright : lean > 0;
    Spans spans{(far_hangs ? far : near).radius(solid), (far_hangs ? near : far).radius(solid),
                sides[2][1].radius(solid), std::max(greater(strike), across == 2 ? greater(up) : 0)};
    spans.length = bounds(solid.points).size()[strike];
    spans.height = shown / spans.length;
    spans.width = volume / shown;
    spans.true_width = 2 * volume / std::max(1e-9, near.area + far.area);
    return spans;
}

}  // namespace stopewright
