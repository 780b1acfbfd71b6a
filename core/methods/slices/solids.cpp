#include "core/methods/slices/solids.h"

#include <set>

#include "core/methods/slices/breach.h"

namespace stopewright::slices {
namespace {

Vec3 point_at(const SliceRules& rules, double along, double up, double across) {
    Vec3 point;
    point[rules.strike_axis] = along;
    point[rules.up_axis] = up;
    point[rules.across_axis] = across;
    return point;
}

// Between the floor and the back, whatever bends lie between them.
Mesh outer_hexahedron(const SliceRules& rules, const Face& face, const Slice& slice) {
    std::array<Vec3, 8> corners;
    std::array<bool, 6> is_flipped{};
    for (const int side : {near_side, far_side}) {
        for (int n = 0; n < 4; ++n) {
            const int end = n % 2, is_back = n / 2, corner = end + is_back * (face.corner_count() - 2);
            corners[(end << rules.strike_axis) + (is_back << rules.up_axis) + (side << rules.across_axis)] =
                point_at(rules, face.u_of(corner), face.height_of(corner), slice.walls[side][corner]);
        }
        is_flipped[2 * rules.across_axis + side] = slice.walls[side].is_flipped[0];
    }
    return hexahedron(corners, is_flipped);
}

// The two triangles of a band, anticlockwise with u to the right and v up.
std::array<Triangle, 2> triangles_of_band(bool is_flipped) {
    if (is_flipped) return {{{0, 1, 2}, {1, 3, 2}}};
    return {{{0, 1, 3}, {0, 3, 2}}};
}

// Builds a solid from the triangles of its two walls, over spots of its face. Each spot has a point on the near wall,
// with an even number, and then one on the far wall.
class SolidBuilder {
public:
    SolidBuilder(const SliceRules& rules, const Face& face, const Slice& slice)
        : rules_(rules), face_(face), slice_(slice) {}

    // The spots are u and v, anticlockwise.
    void add_triangle(int side, const std::array<Vec3, 3>& spots) {
        const Triangle near{near_point(spots[0]), near_point(spots[1]), near_point(spots[2])};
        if (near[0] == near[1] || near[1] == near[2] || near[2] == near[0]) return;
        if (side == far_side) return mesh_.triangles.push_back({near[0] + 1, near[1] + 1, near[2] + 1});
        mesh_.triangles.push_back({near[0], near[2], near[1]});
        for (int n = 0; n < 3; ++n) {
            const int from = near[n], to = near[(n + 1) % 3];
            if (rim_.erase({to, from}) == 0) rim_.emplace(from, to);
        }
    }

    // Joins the rims of the two walls.
    Mesh finish() {
        for (const auto& [from, to] : rim_) mesh_.add_face(std::array{from, to, to + 1, from + 1});
        if (bulk(mesh_).volume < 0) mesh_.turn_inside_out();
        return std::move(mesh_);
    }

private:
    int near_point(Vec3 spot) {
        constexpr double same_spot = 1e-5;
        const auto known = std::ranges::find_if(spots_, [&](Vec3 other) { return length(other - spot) < same_spot; });
        const int number = 2 * static_cast<int>(known - spots_.begin());
        if (known != spots_.end()) return number;
        spots_.push_back(spot);
        const double height = face_.bands[face_.band_at(spot.y)].height_at(spot.x, spot.y);
        for (const Wall& wall : slice_.walls)
            mesh_.points.push_back(point_at(rules_, spot.x, height, face_.wall_at(wall, spot.x, spot.y)));
        return number;
    }

    const SliceRules& rules_;
    const Face& face_;
    const Slice& slice_;
    Mesh mesh_;
    std::vector<Vec3> spots_;
    std::set<std::pair<int, int>> rim_;
};

Box rectangle_of(const Band& band) { return {{band.u.low, band.v.low, 0}, {band.u.high, band.v.high, 0}}; }

Mesh bent_solid(const SliceRules& rules, const Face& face, const Slice& slice) {
    SolidBuilder builder(rules, face, slice);
    for (int band = 0; band < face.band_count(); ++band) {
        const Box rectangle = rectangle_of(face.bands[band]);
        for (const int side : {near_side, far_side})
            for (const auto& [a, b, c] : triangles_of_band(slice.walls[side].is_flipped[band]))
                builder.add_triangle(side, {rectangle.corner(a), rectangle.corner(b), rectangle.corner(c)});
    }
    return builder.finish();
}

// The part of a stope over a smaller rectangle. Both walls are cut into the same triangles, so that their rims match.
Mesh solid_within(const SliceRules& rules, const Face& face, const Slice& slice, Interval u, Interval v) {
    SolidBuilder builder(rules, face, slice);
    const auto add = [&](Polygon piece) {
        piece.keep_between<0>(u.low, u.high);
        piece.keep_between<1>(v.low, v.high);
        piece.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double) {
            for (const int side : {near_side, far_side}) builder.add_triangle(side, {a, b, c});
        });
    };
    for (int band = 0; band < face.band_count(); ++band) {
        const Box rectangle = rectangle_of(face.bands[band]);
        const bool is_flipped = slice.walls[near_side].is_flipped[band];
        if (is_flipped == slice.walls[far_side].is_flipped[band]) {
            for (const auto& [a, b, c] : triangles_of_band(is_flipped))
                add({{rectangle.corner(a), rectangle.corner(b), rectangle.corner(c)}, 3});
            continue;
        }
        for (const auto& [from, to] : {std::pair(0, 1), {1, 3}, {3, 2}, {2, 0}})
            add({{rectangle.corner(from), rectangle.corner(to), rectangle.centre()}, 3});
    }
    return builder.finish();
}

Mesh without_skins(const Tube& tube, Slice slice, std::array<double, 2> on_walls) {
    const Skins& skins = tube.rules().skins;
    const Face& face = tube.face_of(slice);
    for (double& corner : slice.walls[near_side].corners) corner += on_walls[near_side];
    for (double& corner : slice.walls[far_side].corners) corner -= on_walls[far_side];
    if (!skins.has_rim()) return solid_of(tube, slice);
    return solid_within(tube.rules(), face, slice, {face.u.low + skins.ends, face.u.high - skins.ends},
                        {face.v.low + skins.floor, face.v.high - skins.back});
}

// The points of the undiluted solid that lie on a shared wall are those that would move if the wall had a skin.
SharedWall shared_wall_of(const Tube& tube, const Slice& slice, int side, const PlacedStope& stope) {
    Slice alone = slice;
    alone.is_shared = {};
    std::array<double, 2> skins = stope.wall_skins;
    skins[side] = wall_skins(tube, alone)[side];
    SharedWall wall;
    if (stope.undiluted.points.empty()) return wall;
    const Mesh skinned = without_skins(tube, slice, skins);
    for (int point = 0; point < std::ssize(skinned.points); ++point) {
        if (skinned.points[point] == stope.undiluted.points[point]) continue;
        wall.points.push_back(point);
        wall.skin = skinned.points[point] - stope.undiluted.points[point];
    }
    return wall;
}

}  // namespace

Mesh solid_of(const Tube& tube, const Slice& slice) {
    const Face& face = tube.face_of(slice);
    if (face.band_count() == 1) return outer_hexahedron(tube.rules(), face, slice);
    return bent_solid(tube.rules(), face, slice);
}

std::vector<PlacedStope> stopes_of(const Tube& tube, const Slices& slices, int tube_number) {
    std::vector<PlacedStope> stopes;
    for (const Slice& slice : slices) {
        const Face& face = tube.face_of(slice);
        PlacedStope& stope = stopes.emplace_back();
        stope.solid = solid_of(tube, slice);
        stope.level = tube.place().level_number;
        stope.section = tube.place().section_number;
        stope.zone = slice.zone;
        stope.is_part = face.part > 0;
        if (face.band_count() > 1) stope.corners = outer_hexahedron(tube.rules(), face, slice);
        if (!tube.rules().skins.any()) continue;
        stope.wall_skins = wall_skins(tube, slice);
        stope.undiluted = without_skins(tube, slice, stope.wall_skins);
    }
    for (int before = 0; before < std::ssize(slices); ++before) {
        for (int after = 0; after < std::ssize(slices); ++after) {
            if (!share_a_wall(slices[before], slices[after])) continue;
            for (const auto& [number, side] : {std::pair(before, far_side), {after, near_side}}) {
                SharedWall wall = shared_wall_of(tube, slices[number], side, stopes[number]);
                wall.key = {tube_number, before};
                stopes[number].shared_walls.push_back(std::move(wall));
            }
        }
    }
    return stopes;
}

}  // namespace stopewright::slices
