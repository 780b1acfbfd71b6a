// The rules on the shape of one stope alone.
#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

constexpr double size_slack = 1e-3;  // of a cell: a size this near a whole number of cells is taken for it

// A drawn solid may or may not include its skins.
double room_for_skins(const Inspection& in, const Subject& stope, int axis) {
    return stope.is_drawn ? in.most_skin[axis] : 0;
}

void check_size(Inspection& in, const Subject& stope) {
    const Zone* zone = stope.zone > 0 ? &in.rules.zones[stope.zone - 1] : nullptr;
    const Size& size = zone != nullptr && zone->size ? *zone->size : *in.shape.size;
    const Body& body = stope.as_designed();
    for (int a = 0; a < 3; ++a) {
        const double extent = body.box().size()[a], allowance = slack + size_slack * in.rules.block_size[a];
        const double least = in.is_trimmed() ? 0 : size.min[a], most = size.max.value_or(size.min)[a];
        if (extent < least - allowance || extent > most + allowance + room_for_skins(in, stope, a))
            in.add(stope, "size", "it is {:.5g} along {}, and must be from {:g} to {:g}", extent, "XYZ"[a], least,
                   most);
    }
    if (stope.is_drawn) {
        // A thin slab that leans has wide bounds.
        const double least = size.min[in.axes.across],
                     widest = spread(body, body, in.axes.across, -1, stope.least_wall_tilt).most;
        if (widest < least - slack - size_slack * least)
            in.add(stope, "size", "it is nowhere more than {:.4g} across strike, and must be {:g}", widest, least);
    }
    if (!stope.is_drawn && !in.is_trimmed() && !body.fills_box(slack / 20)) in.add(stope, "size", "it is not a box");
}

void check_width(Inspection& in, const Subject& stope) {
    const Range width{stope.limits[limit::least_width], stope.limits[limit::most_width]};
    Spread found = spread(stope.as_designed(), stope.as_designed(), in.axes.across, -1, stope.least_wall_tilt);
    if (in.shape.shaping.true_width) std::tie(found.least, found.most) = std::pair(found.square.low, found.square.high);
    if (found.area > 0 &&
        (found.least < width.min - slack || found.most > width.max + room_for_skins(in, stope, in.axes.across) + slack))
        in.add(stope, "width", "it is from {:.4g} to {:.4g} wide, and must be from {:g} to {:g}",
               std::max(0.0, found.least), found.most, width.min, width.max);
}

void check_angles(Inspection& in, const Subject& stope) {
    const Drawn& shape = in.shape;
    double footwall = 90, hangingwall = 90, turn = 0, steepest = 0;
    for (const Face& face : stope.solid.faces()) {
        const Vec3 normal = unit_normal(face);
        if (std::abs(normal[in.axes.across]) <= stope.least_wall_tilt) continue;
        const double dip = degrees(std::acos(std::min(1.0, std::abs(normal.z))));
        double& flattest = normal.z < 0 ? footwall : hangingwall;
        flattest = std::min(flattest, dip);
        steepest = std::max(steepest, dip);
        turn = std::max(turn, degrees(std::atan(std::abs(normal[in.axes.strike] / normal[in.axes.across]))));
    }
    const Dips least =
        stope.is_drive ? Dips{90, 90} : Dips{stope.limits[limit::footwall_dip], stope.limits[limit::hangingwall_dip]};
    if (footwall < least.footwall - angle_slack)
        in.add(stope, "min_dip", "its footwall dips at {:.1f} degrees, and must at {:g}", footwall, least.footwall);
    if (hangingwall < least.hangingwall - angle_slack)
        in.add(stope, "min_dip", "its hangingwall dips at {:.1f} degrees, and must at {:g}", hangingwall,
               least.hangingwall);
    if (shape.max_strike_angle && turn > *shape.max_strike_angle + angle_slack)
        in.add(stope, "max_strike_angle", "a wall turns {:.1f} degrees from strike, and may {:g}", turn,
               *shape.max_strike_angle);
    if (shape.max_dip && steepest > *shape.max_dip + angle_slack)
        in.add(stope, "max_dip", "its floor or back dips at {:.1f} degrees, and may at {:g}", steepest, *shape.max_dip);
}

// The widest angle between any two triangles of one wall. Where a wall may bend, that is of those side by side, which
// share an edge that is neither along the floor nor along a bend.
void check_twist(Inspection& in, const Subject& stope) {
    const auto are_side_by_side = [&](const Face& one, const Face& other) {
        std::vector<Vec3> shared;
        std::ranges::copy_if(one, std::back_inserter(shared), [&](Vec3 p) { return std::ranges::count(other, p) > 0; });
        if (shared.size() != 2) return false;
        const auto level = [&](Vec3 p) {
            return in.grading ? in.grading->in_name(p[in.axes.strike], p.z) : p[in.axes.up];
        };
        // A bend of a half-length stope on strings may rise a little, but a diagonal rises by a whole band.
        const double least_rise = in.grading && in.shape.has_part_stopes ? stope.solid.box().size().z / 12 : 10 * slack;
        return std::abs(level(shared[0]) - level(shared[1])) > least_rise;
    };
    const auto tilt = [&](const Face& face) { return unit_normal(face)[in.axes.across]; };
    std::vector<std::pair<const Face*, Vec3>> walls;
    for (const Face& face : stope.solid.faces())
        if (std::abs(tilt(face)) > stope.least_wall_tilt) walls.emplace_back(&face, unit_normal(face));
    double twist = 0;
    for (const auto& [face, one] : walls)
        for (const auto& [next, other] : walls)
            if (one[in.axes.across] * other[in.axes.across] > 0 &&
                (in.shape.shaping.outline_points == 4 || are_side_by_side(*face, *next)))
                twist = std::max(twist, degrees(std::atan2(length(cross(one, other)), dot(one, other))));
    if (twist > *in.shape.max_twist + angle_slack)
        in.add(stope, "max_twist", "a wall twists by {:.1f} degrees, and may by {:g}", twist, *in.shape.max_twist);
}

// Of one width and height, with upright walls.
void check_drive(Inspection& in, const Subject& stope) {
    const std::optional<Drives>& drives = in.shape.shaping.drives;
    if (!drives) return in.add(stope, "drives", "it is a drive, and the job has none");
    const Spread across = spread(stope.solid, stope.solid, in.axes.across, -1, stope.least_wall_tilt),
                 up = spread(stope.solid, stope.solid, 2, -1, 1e-2);
    for (const auto& [found, size] : {std::pair(across, drives->width), {up, drives->height}})
        if (found.least < size - slack || found.most > size + slack)
            in.add(stope, "drives", "it is not {:g} wide and {:g} high throughout", drives->width, drives->height);
}

}  // namespace

// Each width is measured just inside a corner of the stope, as it is seen across strike.
void check_side_ratio(Inspection& in, const Subject& stope) {
    const auto [strike, across, up] = in.axes;
    const Body& body = stope.as_designed();
    const double inside = stope.is_drawn ? slack : slack / 20;
    Interval widths{infinity, 0};
    for (int corner = 0; corner < 4; ++corner) {
        Vec3 point;
        point[strike] = corner % 2 == 0 ? body.box().low[strike] + inside : body.box().high[strike] - inside;
        point[up] = corner < 2 ? body.box().low[up] + 2 * inside : body.box().high[up] - 2 * inside;
        const std::vector<Crossing> found = crossings(body, point, across);
        if (found.size() < 2) continue;  // a drawn stope need not reach it
        const double width = found.back().at - found.front().at;
        widths = {std::min(widths.low, width), std::max(widths.high, width)};
    }
    const double most = *in.shape.shaping.max_side_ratio;
    if (widths.high - 2 * slack > most * (widths.low + 2 * slack))
        in.add(stope, "max_side_ratio", "its widths run from {:.4g} to {:.4g}, a ratio of {:.3g}, and that may be {:g}",
               widths.low, widths.high, widths.high / widths.low, most);
}

void check_shape(Inspection& in, const Subject& stope) {
    check_angles(in, stope);
    if (stope.is_drive) return check_drive(in, stope);
    if (in.shape.size) check_size(in, stope);
    if (in.shape.width) check_width(in, stope);
    if (in.shape.max_twist) check_twist(in, stope);
    check_radii(in, stope);
}

}  // namespace stopewright::checking
