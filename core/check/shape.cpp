// The rules on the shape and place of one stope alone.
#include <numeric>

#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

constexpr double size_slack = 1e-3;  // of a cell: a size this near a whole number of cells is taken for it

// A drawn solid may or may not include its skins.
double room_for_skins(const Inspection& in, int axis) { return in.is_drawn() ? in.most_skin[axis] : 0; }

void check_size(Inspection& in, const Subject& stope) {
    const Zone* zone = stope.zone > 0 ? &in.rules.zones[stope.zone - 1] : nullptr;
    const Size& size = zone != nullptr && zone->size ? *zone->size : *in.shape.size;
    const Body& body = stope.as_designed();
    for (int a = 0; a < 3; ++a) {
        const double extent = body.box().size()[a], allowance = slack + size_slack * in.rules.block_size[a];
        const double least = in.is_trimmed() ? 0 : size.min[a], most = size.max.value_or(size.min)[a];
        if (extent < least - allowance || extent > most + allowance + room_for_skins(in, a))
            in.add(stope, "size", "it is {:.5g} along {}, and must be from {:g} to {:g}", extent, "XYZ"[a], least,
                   most);
    }
    if (in.is_drawn()) {
        // A thin slab that leans has wide bounds.
        const double least = size.min[in.axes.across],
                     widest = spread(body, body, in.axes.across, -1, stope.least_wall_tilt).most;
        if (widest < least - slack - size_slack * least)
            in.add(stope, "size", "it is nowhere more than {:.4g} across strike, and must be {:g}", widest, least);
    }
    if (!in.is_drawn() && !in.is_trimmed() && !body.fills_box(slack / 20)) in.add(stope, "size", "it is not a box");
}

void check_width(Inspection& in, const Subject& stope) {
    const Zone* zone = stope.zone > 0 ? &in.rules.zones[stope.zone - 1] : nullptr;
    const Range& width = zone != nullptr && zone->width ? *zone->width : *in.shape.width;
    const Spread found = spread(stope.as_designed(), stope.as_designed(), in.axes.across, -1, stope.least_wall_tilt);
    if (found.area > 0 &&
        (found.least < width.min - slack || found.most > width.max + room_for_skins(in, in.axes.across) + slack))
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
    if (shape.min_dip && footwall < shape.min_dip->footwall - angle_slack)
        in.add(stope, "min_dip", "its footwall dips at {:.1f} degrees, and must at {:g}", footwall,
               shape.min_dip->footwall);
    if (shape.min_dip && hangingwall < shape.min_dip->hangingwall - angle_slack)
        in.add(stope, "min_dip", "its hangingwall dips at {:.1f} degrees, and must at {:g}", hangingwall,
               shape.min_dip->hangingwall);
    if (shape.max_strike_angle && turn > *shape.max_strike_angle + angle_slack)
        in.add(stope, "max_strike_angle", "a wall turns {:.1f} degrees from strike, and may {:g}", turn,
               *shape.max_strike_angle);
    if (shape.max_dip && steepest > *shape.max_dip + angle_slack)
        in.add(stope, "max_dip", "its floor or back dips at {:.1f} degrees, and may at {:g}", steepest, *shape.max_dip);
}

// The widest angle between any two triangles of one wall.
void check_twist(Inspection& in, const Subject& stope) {
    std::vector<Vec3> normals;
    for (const Face& face : stope.solid.faces())
        if (const Vec3 normal = unit_normal(face); std::abs(normal[in.axes.across]) > stope.least_wall_tilt)
            normals.push_back(normal);
    double twist = 0;
    for (const Vec3& one : normals)
        for (const Vec3& other : normals)
            if (one[in.axes.across] * other[in.axes.across] > 0)
                twist = std::max(twist, degrees(std::atan2(length(cross(one, other)), dot(one, other))));
    if (twist > *in.shape.max_twist + angle_slack)
        in.add(stope, "max_twist", "a wall twists by {:.1f} degrees, and may by {:g}", twist, *in.shape.max_twist);
}

// A box stands on a level, and with listed ones ends by the next.
void check_floor(Inspection& in, const Subject& stope) {
    const Planes& levels = *in.shape.levels;
    Box box = stope.as_designed().box();
    if (in.is_drawn() && is_on_plane(in, levels, 2, box.low.z + in.rules.dilution.floor))
        box.low.z += in.rules.dilution.floor;
    if (in.is_drawn()) box.high.z -= in.rules.dilution.back;
    const std::optional<Interval> level = division_at(in, levels, 2, box.low.z);
    if (!level || (!in.is_trimmed() && box.low.z > level->low + slack)) {
        in.add(stope, "levels", "its floor, at {:.7g}, is on no level", box.low.z);
    } else if (!levels.listed.empty() && box.high.z > level->high + slack) {
        in.add(stope, "levels", "it rises to {:.7g}, past the level at {:g}", box.high.z, level->high);
    }
}

// Those that hold `position`. Placed ones may start on any plane that is a whole number of every length from the base.
std::vector<Interval> divisions_at(const Inspection& in, const Planes& planes, int axis, double position) {
    if (!planes.placed) {
        const std::optional<Interval> division = division_at(in, planes, axis, position);
        return division ? std::vector{*division} : std::vector<Interval>();
    }
    const auto [least, most, step] = *planes.placed;
    const double pitch = static_cast<double>(std::gcd(std::llround(1e3 * least), std::llround(1e3 * step))) / 1e3;
    const double last = division_at(in, {pitch, planes.base}, axis, position)->low;
    std::vector<Interval> found;
    for (int n = 0; least + n * step < most + slack / 4; ++n)
        for (int back = 0; back * pitch < least + n * step - slack; ++back)
            found.push_back({last - back * pitch, last - back * pitch + least + n * step});
    return found;
}

// As far as the model and the sills allow.
bool fills(const Inspection& in, Interval span, Interval division, int axis) {
    const double pillar = in.rules.pillar[axis];
    std::vector starts{division.low, in.site.framework.bounds().low[axis]};
    std::vector ends{division.high - pillar, in.site.framework.bounds().high[axis]};
    for (const Range& sill : axis == 2 ? in.rules.sill_pillars : std::vector<Range>()) {
        starts.push_back(sill.max);
        ends.insert(ends.end(), {sill.min, sill.max - pillar});
    }
    const auto is_among = [](const std::vector<double>& places, double at) {
        return std::ranges::any_of(places, [&](double place) { return std::abs(place - at) <= slack; });
    };
    return is_among(starts, span.low) && is_among(ends, span.high);
}

// A stope in a tube lies within one division, short of its pillar. A whole one of ours fills it.
void check_tube(Inspection& in, const Subject& stope, const Planes& planes, int axis, const char* rule) {
    const Interval span{stope.solid.box().low[axis], stope.solid.box().high[axis]};
    const double pillar = in.rules.pillar[axis];
    const double skin = axis == in.axes.strike ? in.rules.dilution.ends : in.rules.dilution.floor;  // before the plane
    std::vector<Interval> divisions = divisions_at(in, planes, axis, span.low + skin);
    for (Interval& division : divisions) division = {division.low - skin, division.high - skin};
    std::erase_if(divisions, [&](Interval division) { return span.high > division.high - pillar + slack; });
    if (divisions.empty())
        return in.add(stope, rule, "it runs from {:.7g} to {:.7g} along {}, which is not within one of the {}{}",
                      span.low, span.high, "XYZ"[axis], rule, pillar > 0 ? ", less its pillar" : "");
    if (in.is_drawn() || in.shape.has_part_stopes) return;
    if (std::ranges::none_of(divisions, [&](Interval division) { return fills(in, span, division, axis); }))
        in.add(stope, rule, "it runs from {:.7g} to {:.7g} along {}, and does not fill its tube", span.low, span.high,
               "XYZ"[axis]);
}

}  // namespace

std::optional<Interval> division_at(const Inspection& in, const Planes& planes, int axis, double position) {
    position += slack;
    if (planes.listed.empty()) {
        const double base = planes.base.value_or(in.site.framework.origin[axis]);
        const double low = base + std::floor((position - base) / planes.spacing) * planes.spacing;
        return Interval{low, low + planes.spacing};
    }
    Interval around{-infinity, infinity};
    for (const double plane : planes.listed) {
        if (plane <= position) around.low = std::max(around.low, plane);
        if (plane > position) around.high = std::min(around.high, plane);
    }
    return around.length() < infinity ? std::optional(around) : std::nullopt;
}

bool is_on_plane(const Inspection& in, const Planes& planes, int axis, double position) {
    const std::optional<Interval> above = division_at(in, planes, axis, position);
    if (above) return position <= above->low + slack;
    return std::abs(position - std::ranges::max(planes.listed)) <= slack;
}

void check_shape(Inspection& in, const Subject& stope) {
    const Drawn& shape = in.shape;
    if (shape.size) check_size(in, stope);
    if (shape.width) check_width(in, stope);
    check_angles(in, stope);
    if (shape.max_twist) check_twist(in, stope);
    if (shape.sections) check_tube(in, stope, *shape.sections, in.axes.strike, "sections");
    if (shape.levels && (shape.width || shape.sections || shape.is_flat)) {
        check_tube(in, stope, *shape.levels, in.axes.up, shape.is_flat ? "panels" : "levels");
    } else if (shape.levels) {
        check_floor(in, stope);
    }
}

}  // namespace stopewright::checking
