#include "core/problem/directions.h"

#include <algorithm>

#include "core/foundation/site/site.h"

namespace stopewright {
namespace {

Drawn shape_of(const Drawn& drawn) { return drawn; }
Drawn shape_of(const BoxMethod& method) {
    return {.size = method.size, .levels = method.levels, .sections = method.sections};
}
Drawn shape_of(const EnvelopeMethod& method) { return {.levels = method.levels}; }
Drawn shape_of(const RaiseMethod& method) { return {.levels = method.levels}; }
Drawn shape_of(const BoundaryMethod& /*method*/) { return {}; }
Drawn shape_of(const CutAndFillMethod& method) { return {.cut_and_fill = method}; }
Drawn shape_of(const RoomAndPillarMethod& method) { return {.is_flat = true, .room_and_pillar = method}; }

bool is_of_half_height(SliceMethod::Part part) {
    return part != SliceMethod::Part::first_half && part != SliceMethod::Part::second_half;
}

Drawn shape_of(const SliceMethod& method) {
    Drawn shape{.is_flat = method.is_flat,
                .width = method.width,
                .levels = method.levels,
                .sections = method.sections,
                .has_part_stopes = !method.part_stopes.empty(),
                .max_step = method.max_step,
                .max_twist = method.max_twist,
                .shaping = method.shaping,
                .has_half_heights = std::ranges::any_of(method.part_stopes, is_of_half_height)};
    const Planes& levels = method.levels;
    if (follows_strings(shape) && levels.spacing == 0 && levels.listed.empty() && !levels.placed) shape.levels.reset();
    if (method.is_flat) {
        shape.max_dip = method.max_dip;
    } else {
        shape.min_dip = method.min_dip;
        shape.max_strike_angle = method.max_strike_angle;
    }
    return shape;
}

}  // namespace

Directions directions_of(const Rules& rules, const Method& method) {
    const int strike = static_cast<int>(rules.strike_axis);
    const auto is_flat = [](const auto& own) {
        if constexpr (requires { own.is_flat; }) return own.is_flat;
        return std::is_same_v<decltype(own), const RoomAndPillarMethod&>;
    };
    return std::visit(is_flat, method) ? Directions{strike, 2, 1 - strike} : Directions{strike, 1 - strike, 2};
}

bool makes_separate_stopes(const Method& method) {
    return std::holds_alternative<BoxMethod>(method) || std::holds_alternative<SliceMethod>(method) ||
           std::holds_alternative<Drawn>(method) || mining_method_of(method) != MiningMethod::open_stope;
}

MiningMethod mining_method_of(const Method& method) {
    const auto* drawn = std::get_if<Drawn>(&method);
    if (std::holds_alternative<CutAndFillMethod>(method) || (drawn != nullptr && drawn->cut_and_fill))
        return MiningMethod::cut_and_fill;
    if (std::holds_alternative<RoomAndPillarMethod>(method) || (drawn != nullptr && drawn->room_and_pillar))
        return MiningMethod::room_and_pillar;
    return MiningMethod::open_stope;
}

const char* name_of(const Method& method) {
    constexpr std::array boxes{"packing", "sens-topal", "sandanayake"};
    constexpr std::array envelopes{"envelope", "nikbin", "mvn", "floating"};
    if (const auto* own = std::get_if<BoxMethod>(&method)) return boxes[static_cast<int>(own->solver)];
    if (const auto* own = std::get_if<EnvelopeMethod>(&method)) return envelopes[static_cast<int>(own->solver)];
    if (std::holds_alternative<SliceMethod>(method)) return "slices";
    if (std::holds_alternative<BoundaryMethod>(method)) return "boundary";
    if (std::holds_alternative<RaiseMethod>(method)) return "raises";
    return mining_method_names[static_cast<int>(mining_method_of(method))];
}

Divisions levels_of_attack_ramps(const Problem& problem, const CutAndFillMethod& method) {
    constexpr int usual_lifts_per_ramp = 5;
    const Planes given = method.levels.value_or(Planes());
    Divisions levels{given.spacing, given.base.value_or(problem.site().framework.origin.z), given.listed};
    std::ranges::sort(levels.listed);
    if (!levels.listed.empty()) levels.base = levels.listed[0];
    if (method.lifts_per_ramp || (levels.spacing == 0 && levels.listed.empty()))
        return {method.lift * method.lifts_per_ramp.value_or(usual_lifts_per_ramp), levels.base, {}};
    return levels;
}

std::array<bool, 3> where_skins_may_meet(const Problem& problem, const Size& size) {
    const Rules& rules = problem.rules();
    const int across = 1 - static_cast<int>(rules.strike_axis);
    const Vec3 skins = problem.site().skins.below(across) + problem.site().skins.above(across);
    std::array<bool, 3> may_meet{};
    for (int a = 0; a < 3; ++a) {
        double thinnest = size.min[a];
        for (const Zone& zone : rules.zones) thinnest = std::min(thinnest, zone.size.value_or(size).min[a]);
        may_meet[a] = skins[a] > 0 && skins[a] <= thinnest && rules.pillar[a] == 0;
    }
    return may_meet;
}

bool skins_of_boxes_may_meet(const Problem& problem) {
    const std::optional<Size> size = shape_rules_of(problem.method()).size;
    return size && where_skins_may_meet(problem, *size) != std::array<bool, 3>{};
}

Drawn shape_rules_of(const Method& method) {
    return std::visit([](const auto& own) { return shape_of(own); }, method);
}

bool sections_line_up(const Drawn& shape) {
    return shape.sections && shape.sections->placed &&
           shape.sections->aligned.value_or(step_limits(shape)[1] < infinity || follows_strings(shape));
}

bool follows_strings(const Drawn& shape) { return shape.shaping.gradient && !shape.shaping.gradient->strings.empty(); }

bool has_radii(const Rules& rules) {
    const auto any = [](const Radii& radii) { return radii.hangingwall || radii.footwall || radii.back || radii.ends; };
    return any(rules.max_hydraulic_radius) || has_radius_fields(rules) ||
           std::ranges::any_of(rules.zones, any, &Zone::max_hydraulic_radius);
}

bool has_radius_fields(const Rules& rules) {
    const RadiusFields& fields = rules.radius_fields;
    return !(fields.hangingwall + fields.footwall + fields.back + fields.ends).empty();
}

std::array<double, 2> step_limits(const Drawn& shape) {
    // Walls are moved in finite steps and never meet exactly, so a smaller limit would only drop stopes.
    constexpr double least = 0.001;
    const double both_ways = shape.max_step.value_or(infinity);
    return {std::max(least, shape.shaping.max_step_along_strike.value_or(both_ways)),
            std::max(least, shape.shaping.max_step_up.value_or(both_ways))};
}

bool limits_steps(const Drawn& shape) { return std::ranges::min(step_limits(shape)) < infinity; }

Lengths pillars_of(const Rules& rules, const Drawn& shape) {
    Lengths pillars = rules.pillar;
    double& across = pillars[directions_of(rules, shape).across];
    if (shape.shaping.inner_walls == InnerWalls::upright && across == 0 && shape.width) across = shape.width->min;
    // Two lifts that touched would be one, and might be too wide.
    if (shape.cut_and_fill && across == 0) across = shape.cut_and_fill->width.min;
    return pillars;
}

bool stopes_fill_levels(const Rules& rules, const Drawn& shape) {
    return rules.sill_pillars.empty() && !shape.has_half_heights;
}

}  // namespace stopewright
