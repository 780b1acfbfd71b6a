#include "core/methods/slices/wall_shape.h"

namespace stopewright::slices {
namespace {

constexpr double on_it = 1e-7;

double over(double found, double limit) { return found > limit + on_it ? found - limit : 0; }

double radius_excess(const SliceRules& rules, const WallShape& near, const WallShape& far, const ShapeLimits& limits) {
    constexpr double metres_for_one = 4;  // a square's side grows by this for each metre of radius
    constexpr double upright = 0.01;      // within which rounding could make either wall the hangingwall
    const auto wall_radius = [](const WallShape& wall) {
        return wall.area / (wall.floor_edge + wall.back_edge + wall.end_edge[0] + wall.end_edge[1]);
    };
    const double lean = rules.is_flat() ? -1 : near.lean + far.lean;
    const double hanging = limits[limit::hangingwall_radius], foot = limits[limit::footwall_radius];
    const auto limit_at = [&](double towards) {
        return std::abs(towards) < upright ? std::min(hanging, foot) : towards > 0 ? foot : hanging;
    };
    double sum = over(wall_radius(near), limit_at(-lean)) + over(wall_radius(far), limit_at(lean));

    const int top = near.count - 1;
    const auto width = [&](int corner) {
        const int band = corner < 2 ? 0 : top;
        return far.bands[band].wall[corner] - near.bands[band].wall[corner];
    };
    const auto lid_radius = [&](int first, double edges) {
        const Face& face = *near.bands[first < 2 ? 0 : top].face;
        const double widths = width(first) + width(first + 1);
        return std::hypot(face.u.length(), face.up[first + 1] - face.up[first]) * widths / 2 / (edges + widths);
    };
    for (const int end : {0, 1})
        sum += over((far.end_area[end] - near.end_area[end]) /
                        (near.end_edge[end] + far.end_edge[end] + width(end) + width(2 + end)),
                    limits[limit::end_radius]);
    const double back = lid_radius(2, near.back_edge + far.back_edge);
    if (!rules.is_flat()) return metres_for_one * (sum + over(back, limits[limit::back_radius]));
    sum += over(back, limits[limit::end_radius]) +
           over(lid_radius(0, near.floor_edge + far.floor_edge), limits[limit::end_radius]) +
           over(wall_radius(far), limits[limit::back_radius]);
    return metres_for_one * sum;
}

// A structure that the other wall stands on holds nothing for this one.
double corner_excess(std::span<const double> crossings, double own, double other, double distance) {
    double to_surface = infinity, to_clear = 0;
    for (const double crossing : crossings) {
        const double apart = std::abs(own - crossing);
        to_surface = std::min(to_surface, apart);
        to_clear = std::max(to_clear, std::min(distance - apart, std::abs(other - crossing)));
    }
    return over(std::min(to_surface, to_clear), 0);
}

}  // namespace

void WallShape::add(const Tube& tube, const Face& face, const Wall& wall, bool is_far) {
    Band& band = bands[count] = {&face, wall, {1, 0}};
    for (int n = 0; const auto [along, up] : slopes_of(face, wall)) {
        const double secant = std::sqrt(1 + along * along + up * up);
        area += secant * face.u.length() * face.height((n++ == 0) == wall.flipped ? 0 : 1) / 2;
        band.squareness = {std::min(band.squareness.low, 1 / secant), std::max(band.squareness.high, 1 / secant)};
        if (!tube.rules().local.has_fields()) continue;
        double& flattest = (up > 0) != is_far ? hangingwall_dip : footwall_dip;
        flattest = std::min(flattest, degrees(std::acos(std::abs(up) / secant)));
    }
    const auto edge = [&](int from, int to, double along) {
        return length({along, face.up[to] - face.up[from], wall[to] - wall[from]});
    };
    if (count++ == 0) floor_edge = edge(0, 1, face.u.length());
    back_edge = edge(2, 3, face.u.length());
    for (const int end : {0, 1}) {
        end_edge[end] += edge(end, 2 + end, 0);
        end_area[end] += face.height(end) * ((wall[end] + wall[2 + end]) / 2 - tube.span().low);
    }
    lean += wall[2] + wall[3] - wall[0] - wall[1];
    tube.add_fields_behind(face, wall, behind);
}

WallShape shape_of(const Tube& tube, const Face& face, const Wall& wall, bool is_far) {
    WallShape shape;
    shape.add(tube, face, wall, is_far);
    return shape;
}

ShapeExcess shape_excess(const Tube& tube, int zone, const WallShape& near, const WallShape& far, double margin,
                         const FieldSums* exact) {
    const SliceRules& rules = tube.rules();
    FieldSums sums{};
    std::ranges::transform(far.behind, near.behind, sums.begin(), std::minus());
    const ShapeLimits limits = rules.local.of(zone, exact != nullptr ? *exact : sums, margin);
    ShapeExcess excess{.other = radius_excess(rules, near, far, limits)};
    for (int n = 0; n < near.count; ++n) {
        const WallShape::Band &before = near.bands[n], &after = far.bands[n];
        const Interval apart = separation(before.wall, after.wall);
        Interval width{apart.low - tube.skins(zone), apart.high - tube.skins(zone)};
        if (rules.true_width)
            width = {width.low * std::min(before.squareness.low, after.squareness.low),
                     width.high * std::min(before.squareness.high, after.squareness.high)};
        excess.width += over(limits[limit::least_width], width.low) + over(width.high, limits[limit::most_width]);
        for (int corner = n == 0 ? 0 : 2; corner < 4 && rules.structure; ++corner) {
            const std::vector<double>& crossings = before.face->structure[corner];
            excess.structure += corner_excess(crossings, before.wall[corner], after.wall[corner], rules.snap_distance) +
                                corner_excess(crossings, after.wall[corner], before.wall[corner], rules.snap_distance);
        }
    }
    const double too_flat = over(limits[limit::footwall_dip], std::min(near.footwall_dip, far.footwall_dip)) +
                            over(limits[limit::hangingwall_dip], std::min(near.hangingwall_dip, far.hangingwall_dip));
    excess.other += radians(too_flat) * near.end_edge[0];
    return excess;
}

double shape_excess(const Tube& tube, const Slice& slice, double margin, const FieldSums* exact) {
    const Face& face = tube.faces()[slice.face];
    return shape_excess(tube, slice.zone, shape_of(tube, face, slice.walls[0], false),
                        shape_of(tube, face, slice.walls[1], true), margin, exact)
        .total();
}

double moved_corner(const Tube& tube, const Face& face, int corner, double from, double by) {
    const std::vector<double>& crossings = face.structure[corner];
    const double distance = tube.rules().snap_distance, way = by > 0 ? 1 : -1;
    const bool is_long = std::abs(by) > distance / 2;
    double reach = std::abs(by), jump = 0;
    for (const double crossing : crossings) {
        const double ahead = way * (crossing - from);
        if (std::abs(ahead) <= on_it) {
            if (is_long) jump = std::max(jump, distance);
        } else if (ahead > 0 && (ahead <= reach || (is_long && ahead - distance < std::abs(by)))) {
            return crossing;
        } else if (ahead - distance > on_it) {
            reach = std::min(reach, ahead - distance);
        }
    }
    return from + way * std::max(reach, jump);
}

}  // namespace stopewright::slices
