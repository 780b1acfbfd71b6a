#include "core/methods/slices/bound/rays.h"

#include "core/foundation/geometry/lattice.h"

namespace stopewright::slices {
namespace {

constexpr int most_rays = 48;  // along each side of a tube
constexpr int few_faces = 12;  // so many are always worth a column each
// In pitches, the most that a wall should move across a ray: where its rock is the same all across, and where it is
// not. Either then loses well under what rounding does.
constexpr double even_spread = 1.7, mixed_spread = 0.42;

Interval part_of(Interval whole, int part, int parts) {
    return {whole.low + whole.length() * part / parts, whole.low + whole.length() * (part + 1) / parts};
}

// The area of a rectangle that has u + v up to 1, and its moment.
Bulk within_triangle(Interval u, Interval v) {
    Polygon piece{{Vec3{u.low, v.low, 0}, {u.high, v.low, 0}, {u.high, v.high, 0}, {u.low, v.high, 0}}, 4};
    piece.keep_where([](Vec3 point) { return 1 - point.x - point.y; });
    Bulk share;
    piece.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double area) {
        share.volume += area;
        share.moment += (a + b + c) * (area / 3);
    });
    return share;
}

}  // namespace

Cuts::Cuts(const Terms& terms, int way, double slope, double pitch) {
    const int axis = way == 0 ? terms.rules.strike_axis : terms.rules.up_axis;
    const double low = terms.place.box.low[axis], side = terms.place.box.size()[axis];
    const auto rays_for = [&](double spread) {
        return static_cast<int>(std::clamp<double>(std::ceil(slope * side / (spread * pitch)), 2, most_rays));
    };
    std::vector<std::pair<double, int>> faces = terms.faces[way];
    follows_rows =
        terms.site.model_to_framework.is_unturned() && std::ssize(faces) <= std::max(rays_for(even_spread), few_faces);
    const int wanted = rays_for(follows_rows ? even_spread : mixed_spread);
    if (!follows_rows) {
        // The parent blocks' faces stand out among those of sub-cells.
        const int most = faces.empty() ? 0 : faces[0].second;
        std::erase_if(faces, [&](const auto& face) { return 4 * face.second < most; });
        faces.resize(std::min<std::size_t>(faces.size(), std::max(wanted / 2, few_faces)));
    }
    std::vector<double> planes{low, low + side};
    for (const auto& [at, count] : faces) planes.push_back(at);
    std::ranges::sort(planes);

    columns.push_back(low);
    for (std::size_t n = 0; n + 1 < planes.size(); ++n) {
        const int pieces = std::max(1, static_cast<int>(std::ceil((planes[n + 1] - planes[n]) / side * wanted - 1e-6)));
        const std::vector<double> edges = even_planes(planes[n], planes[n + 1], pieces);
        for (int piece = 0; piece < pieces; ++piece) {
            rays.push_back({{(edges[piece] - low) / side, (edges[piece + 1] - low) / side}, count()});
            if (!follows_rows || piece + 1 == pieces) columns.push_back(edges[piece + 1]);
        }
        widest_spread = std::max(widest_spread, slope * (edges[1] - edges[0]));
    }
}

std::vector<Ray> rays_in_triangle(const Cuts& along, const Cuts& up, int right_angle) {
    const auto from_corner = [](Interval shares, bool is_at_end) {
        return is_at_end ? Interval{1 - shares.high, 1 - shares.low} : shares;
    };
    const double whole = (along.columns.back() - along.columns[0]) * (up.columns.back() - up.columns[0]);
    std::vector<Ray> rays;
    for (const auto& [shares_along, column_along] : along.rays) {
        for (const auto& [shares_up, column_up] : up.rays) {
            const Interval u = from_corner(shares_along, right_angle % 2 == 1),
                           v = from_corner(shares_up, right_angle >= 2);
            // One that the diagonal cuts goes in quarters.
            const int parts = u.high + v.high > 1 + 1e-12 ? 2 : 1;
            for (int part = 0; part < parts * parts && u.low + v.low < 1; ++part) {
                const Bulk share = within_triangle(part_of(u, part % 2, parts), part_of(v, part / 2, parts));
                if (share.volume < 1e-14) continue;
                rays.push_back({{static_cast<float>(share.centroid().x), static_cast<float>(share.centroid().y)},
                                static_cast<float>(share.volume * whole),
                                column_along * up.count() + column_up});
            }
        }
    }
    return rays;
}

}  // namespace stopewright::slices
