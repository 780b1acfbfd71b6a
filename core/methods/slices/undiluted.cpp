#include "core/methods/slices/undiluted.h"

namespace stopewright::slices {
namespace {

using Spot = std::array<double, 2>;  // along strike, and up

// Positive on one side of the wall's diagonal, and negative on the other.
double past_diagonal(const Face& face, const Wall& wall, Spot spot) {
    const double u = (spot[0] - face.u.low) / face.u.length(), v = (spot[1] - face.v.low) / face.v.length();
    return wall.flipped ? u + v - 1 : u - v;
}

// The corners of a smaller rectangle, and the places where the walls' folds cross its sides.
std::vector<Spot> rim_of(const Face& face, const Slice& slice, Interval u, Interval v) {
    constexpr double on_it = 1e-6;
    std::vector<Spot> rim{{u.low, v.low}, {u.high, v.low}, {u.high, v.high}, {u.low, v.high}};
    for (const Wall& wall : slice.walls) {
        std::vector<Spot> finer;
        for (std::size_t n = 0; n < rim.size(); ++n) {
            const Spot from = rim[n], to = rim[(n + 1) % rim.size()];
            const double before = past_diagonal(face, wall, from), after = past_diagonal(face, wall, to);
            finer.push_back(from);
            if (std::min(before, after) > -on_it || std::max(before, after) < on_it) continue;
            const double share = before / (before - after);
            finer.push_back({std::lerp(from[0], to[0], share), std::lerp(from[1], to[1], share)});
        }
        rim = std::move(finer);
    }
    return rim;
}

// The part of the slice over that rectangle. Each flat part of a wall is a fan about its own middle.
Mesh solid_within(const Tube& tube, const Slice& slice, Interval u, Interval v) {
    const SliceRules& rules = tube.rules();
    const Face& face = tube.faces()[slice.face];
    const std::vector<Spot> rim = rim_of(face, slice, u, v);
    const int count = static_cast<int>(rim.size());
    Mesh mesh;
    const auto add_point = [&](int side, Spot spot) {
        Vec3& point = mesh.points.emplace_back();
        point[rules.strike_axis] = spot[0];
        point[rules.up_axis] = face.up_at(spot[0], spot[1]);
        point[rules.across_axis] = face.wall_at(slice.walls[side], spot[0], spot[1]);
        return static_cast<int>(mesh.points.size()) - 1;
    };
    for (int side = 0; side < 2; ++side)
        for (const Spot spot : rim) add_point(side, spot);
    for (int n = 0; n < count; ++n) mesh.add_face(std::array{n, (n + 1) % count, count + (n + 1) % count, count + n});
    for (const auto& [side, way] : {std::pair(0, -1), {0, 1}, {1, -1}, {1, 1}}) {
        std::vector<int> ring;
        Spot sum{};
        for (int n = 0; n < count; ++n) {
            if (way * past_diagonal(face, slice.walls[side], rim[n]) < -1e-6) continue;
            ring.push_back(side * count + n);
            sum = {sum[0] + rim[n][0], sum[1] + rim[n][1]};
        }
        if (ring.size() < 3) continue;
        if (side == 0) std::ranges::reverse(ring);
        const auto size = static_cast<double>(ring.size());
        const int middle = add_point(side, {sum[0] / size, sum[1] / size});
        for (std::size_t n = 0; n < ring.size(); ++n)
            mesh.triangles.push_back({middle, ring[n], ring[(n + 1) % ring.size()]});
    }
    if (bulk(mesh).volume < 0) mesh.turn_inside_out();
    return mesh;
}

}  // namespace

PlacedStope stope_of(const Tube& tube, const TubePlace& place, Slice slice) {
    const SliceRules& rules = tube.rules();
    const Skins& skins = rules.skins;
    PlacedStope stope{
        tube.solid(slice), {}, place.level_number, place.section_number, slice.zone, slice.face > 0, {}, {}};
    if (!skins.any()) return stope;
    double lean = 0;  // towards the far side, going up
    for (const Wall& wall : slice.walls) lean += wall[2] + wall[3] - wall[0] - wall[1];
    const bool far_hangs = rules.is_flat() || (std::abs(lean) < 1e-6 ? skins.hangingwall_is_far : lean < 0);
    for (int side = 0; side < 2; ++side) {
        const int wall = (side == 1) == far_hangs ? 0 : 1;
        stope.wall_skins[side] = skins.walls[wall].thickness(slice.zone, place.skin_means[wall]);
        for (double& corner : slice.walls[side]) corner += side == 0 ? stope.wall_skins[0] : -stope.wall_skins[1];
    }
    const Face& face = tube.faces()[slice.face];
    stope.undiluted = skins.has_rim() ? solid_within(tube, slice, {face.u.low + skins.ends, face.u.high - skins.ends},
                                                     {face.v.low + skins.floor, face.v.high - skins.back})
                                      : tube.solid(slice);
    return stope;
}

}  // namespace stopewright::slices
