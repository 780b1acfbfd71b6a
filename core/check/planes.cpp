// Whether a stope keeps to its level and its section. Sloping levels have been made level by now.
#include <numeric>

#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

// A box stands on a level, and with listed ones ends by the next.
void check_floor(Inspection& in, const Subject& stope) {
    const Planes& levels = *in.shape.levels;
    Box box = stope.as_designed().box();
    if (stope.is_drawn && is_on_plane(in, levels, 2, box.low.z + in.rules.dilution.floor))
        box.low.z += in.rules.dilution.floor;
    if (stope.is_drawn) box.high.z -= in.rules.dilution.back;
    const std::optional<Interval> level = division_at(in, levels, 2, box.low.z);
    if (!level || (!in.is_trimmed() && box.low.z > level->low + slack)) {
        in.add(stope, "levels", "its floor, at {:.7g}, is on no level", box.low.z);
    } else if (!levels.listed.empty() && box.high.z > level->high + slack) {
        in.add(stope, "levels", "it rises to {:.7g}, past the level at {:g}", box.high.z, level->high);
    }
}

// The elevations, in name, at which a sloping level meets the sill anywhere along the stope.
Range sill_in_name(const Inspection& in, const Subject& stope, Range sill) {
    if (!in.grading) return sill;
    const double start = stope.solid.box().low[in.axes.strike], end = stope.solid.box().high[in.axes.strike];
    return {std::min(in.grading->in_name(start, sill.min), in.grading->in_name(end, sill.min)),
            std::max(in.grading->in_name(start, sill.max), in.grading->in_name(end, sill.max))};
}

// As far as the model and the sills allow.
bool fills(const Inspection& in, const Subject& stope, Interval span, Interval division, int axis) {
    const bool is_cut_short = axis == 2 && stope.reaches_roof;
    const double pillar = in.rules.pillar[axis];
    std::vector starts{division.low, in.site.framework.bounds().low[axis]};
    std::vector ends{division.high - pillar, in.site.framework.bounds().high[axis]};
    const bool meets_sills = axis == 2 && in.site.framework.to_world.is_upright();
    for (const Range& real : meets_sills ? in.rules.sill_pillars : std::vector<Range>()) {
        const Range sill = sill_in_name(in, stope, real);
        starts.push_back(sill.max);
        ends.insert(ends.end(), {sill.min, sill.max - pillar});
    }
    const auto is_among = [](const std::vector<double>& places, double at) {
        return std::ranges::any_of(places, [&](double place) { return std::abs(place - at) <= slack; });
    };
    return is_among(starts, span.low) && (is_cut_short || is_among(ends, span.high));
}

void check_tied_box(Inspection& in, const Subject& stope, const Planes& planes, int axis, const char* rule) {
    const Dilution& skins = in.rules.dilution;
    Interval span{stope.as_designed().box().low[axis], stope.as_designed().box().high[axis]};
    if (stope.is_drawn)
        span = {span.low + (axis == 2 ? skins.floor : skins.ends), span.high - (axis == 2 ? skins.back : skins.ends)};
    const auto holds_it = [&](Interval division) { return span.high < division.high - in.rules.pillar[axis] + slack; };
    if (std::ranges::none_of(divisions_at(in, planes, axis, span.low), holds_it))
        in.add(stope, rule,
               "it runs from {:.7g} to {:.7g} along {}, which is not within one of the {}, less its pillar", span.low,
               span.high, "XYZ"[axis], rule);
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
    const auto is_its_floor = [&](Interval level) { return std::abs(level.low + skin - span.low) <= slack; };
    if (stope.is_drive && axis == 2 && std::ranges::none_of(divisions, is_its_floor))
        in.add(stope, rule, "its floor is on no level");
    if (stope.is_drawn || in.shape.has_part_stopes || (stope.is_drive && axis == 2)) return;
    if (std::ranges::none_of(divisions, [&](Interval division) { return fills(in, stope, span, division, axis); }))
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

void check_planes(Inspection& in, const Subject& stope) {
    const Drawn& shape = in.shape;
    if (shape.size && shape.sections) check_tied_box(in, stope, *shape.sections, in.axes.strike, "sections");
    if (!shape.size && shape.sections) check_tube(in, stope, *shape.sections, in.axes.strike, "sections");
    if (!shape.levels) return;
    if (!shape.size && (shape.width || shape.sections || shape.is_flat)) {
        check_tube(in, stope, *shape.levels, in.axes.up, shape.is_flat ? "panels" : "levels");
    } else if (shape.levels->placed) {
        check_tied_box(in, stope, *shape.levels, 2, "levels");
    } else {
        check_floor(in, stope);
    }
}

}  // namespace stopewright::checking
