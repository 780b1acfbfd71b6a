// The geometry of bent stopes, and the solids that they make.
#include "core/methods/slices/bent/bent.h"

#include <set>
#include <utility>

#include "core/methods/slices/undiluted.h"

namespace stopewright::slices {
namespace {

// The part of the stope over a rectangle. Its two walls have the same triangles, and its sides join their rims.
Mesh solid_over(const Tube& tube, const Bent& bent, const BentStope& stope, Interval u, Interval v) {
    constexpr double same_spot = 1e-5;
    const SliceRules& rules = tube.rules();
    Mesh mesh;
    std::vector<Vec3> spots;  // each has a point on the near wall and then one on the far
    const auto near_point = [&](Vec3 spot, int band) {
        const auto known = std::ranges::find_if(spots, [&](Vec3 other) { return length(other - spot) < same_spot; });
        if (known != spots.end()) return 2 * static_cast<int>(known - spots.begin());
        spots.push_back(spot);
        const Face& face = *bent.bands[band].face;
        for (const BentWall& wall : stope.walls) {
            Vec3& point = mesh.points.emplace_back();
            point[rules.strike_axis] = spot.x;
            point[rules.up_axis] = face.up_at(spot.x, spot.y);
            point[rules.across_axis] = face.wall_at(bent.band_of(wall, band), spot.x, spot.y);
        }
        return static_cast<int>(mesh.points.size()) - 2;
    };
    std::set<std::pair<int, int>> rim;
    const auto add_triangle = [&](Triangle t) {
        if (t[0] == t[1] || t[1] == t[2] || t[2] == t[0]) return;
        mesh.triangles.insert(mesh.triangles.end(), {{t[0], t[2], t[1]}, {t[0] + 1, t[1] + 1, t[2] + 1}});
        for (int n = 0; n < 3; ++n)
            if (rim.erase({t[(n + 1) % 3], t[n]}) == 0) rim.emplace(t[n], t[(n + 1) % 3]);
    };
    for (int band = 0; band < std::ssize(bent.bands); ++band) {
        const Face& face = *bent.bands[band].face;
        const Box square{{face.u.low, face.v.low, 0}, {face.u.high, face.v.high, 0}};
        using Halves = std::array<std::array<unsigned, 3>, 2>;
        for (const auto& [a, b, c] :
             bent.bands[band].flipped ? Halves{{{0, 1, 2}, {1, 3, 2}}} : Halves{{{0, 1, 3}, {0, 3, 2}}}) {
            Polygon piece{{square.corner(a), square.corner(b), square.corner(c)}, 3};
            piece.keep_between<0>(u.low, u.high);
            piece.keep_between<1>(v.low, v.high);
            piece.for_each_triangle([&](Vec3 p, Vec3 q, Vec3 r, double) {
                add_triangle({near_point(p, band), near_point(q, band), near_point(r, band)});
            });
        }
    }
    for (const auto& [from, to] : rim) mesh.add_face(std::array{from, to, to + 1, from + 1});
    if (bulk(mesh).volume < 0) mesh.turn_inside_out();
    return mesh;
}

}  // namespace

double Bent::value() const {
    double sum = 0;
    for (const BentStope& stope : stopes) sum += std::max(0.0, stope.value);
    return sum;
}

Wall Bent::band_of(const BentWall& wall, int band) const {
    const int first = 2 * band;
    return {{wall[first], wall[first + 1], wall[first + 2], wall[first + 3]}, bands[band].flipped};
}

Profile Bent::edge_of(const BentWall& wall, int end) const {
    Profile edge{{{bands[0].face->v.low, wall[end]}}};
    for (int row = 1; row < rows(); ++row) edge.points.push_back({bands[row - 1].face->v.high, wall[2 * row + end]});
    return edge;
}

std::vector<int> Bent::cuts() const {
    std::vector<int> found;
    for (std::size_t n = 1; n < bands.size(); ++n) found.push_back(bands[n].face->first_ray[1]);
    return found;
}

Bent unbent(const Tube& tube, const Slices& slices) {
    Bent bent{{{tube.faces().data(), false}}, {}};
    for (const Slice& slice : slices) {
        BentStope& stope = bent.stopes.emplace_back(BentStope{{}, slice.zone, slice.value});
        for (const int side : {0, 1}) std::ranges::copy(slice.walls[side], stope.walls[side].begin());
    }
    std::ranges::stable_sort(bent.stopes, {}, [](const BentStope& stope) { return stope.walls[0][0]; });
    return bent;
}

Bent recut(Tube& tube, const Bent& bent, const std::vector<int>& cuts) {
    Bent other{{}, bent.stopes};
    for (std::size_t n = 0; n <= cuts.size(); ++n) {
        const int number = tube.band(n == 0 ? 0 : cuts[n - 1], n == cuts.size() ? tube.faces()[0].rays[1] : cuts[n]);
        other.bands.push_back({&tube.faces()[number], false});
    }
    for (std::size_t n = 0; n < bent.stopes.size(); ++n) {
        for (int edge = 0; edge < 4; ++edge) {
            const int side = edge / 2, end = edge % 2;
            const Profile was = bent.edge_of(bent.stopes[n].walls[side], end);
            for (int row = 1; row < other.rows(); ++row)
                other.stopes[n].walls[side][2 * row + end] = was.at(other.bands[row - 1].face->v.high);
        }
    }
    return other;
}

Mesh solid_of(const Tube& tube, const Bent& bent, const BentStope& stope) {
    return solid_over(tube, bent, stope, tube.faces()[0].u, tube.faces()[0].v);
}

PlacedStope stope_of(const Tube& tube, const Bent& bent, BentStope stope) {
    const int back = 2 * (bent.rows() - 1);
    Slice straight{0, {}, stope.zone};
    for (const int side : {0, 1}) {
        const BentWall& wall = stope.walls[side];
        straight.walls[side] = {{wall[0], wall[1], wall[back], wall[back + 1]}};
    }
    PlacedStope placed = stope_of(tube, tube.place(), straight);
    placed.corners = std::exchange(placed.solid, solid_of(tube, bent, stope));
    const Skins& skins = tube.rules().skins;
    if (!skins.any()) return placed;
    for (const int side : {0, 1})
        for (double& corner : stope.walls[side]) corner += side == 0 ? placed.wall_skins[0] : -placed.wall_skins[1];
    const Face& face = tube.faces()[0];
    placed.undiluted = solid_over(tube, bent, stope, {face.u.low + skins.ends, face.u.high - skins.ends},
                                  {face.v.low + skins.floor, face.v.high - skins.back});
    return placed;
}

}  // namespace stopewright::slices
