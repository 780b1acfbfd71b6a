#include "core/problem/directions.h"

#include <algorithm>

#include "core/foundation/site/site.h"

namespace stopewright {
namespace {

bool has_cutoff(const Rules& rules) { return rules.cutoff.grade || rules.cutoff.head_grade; }

std::vector<std::string> those_that_hold(std::initializer_list<std::pair<const char*, bool>> rules) {
    std::vector<std::string> names;
    for (const auto& [name, holds] : rules)
        if (holds) names.emplace_back(name);
    return names;
}

Drawn shape_of(const Drawn& drawn) { return drawn; }
Drawn shape_of(const BoxMethod& method) {
    return {.size = method.size, .levels = method.levels, .sections = method.sections};
}
Drawn shape_of(const EnvelopeMethod& method) { return {.levels = method.levels}; }
Drawn shape_of(const RaiseMethod& method) { return {.levels = method.levels}; }
Drawn shape_of(const BoundaryMethod& /*method*/) { return {}; }

Drawn shape_of(const SliceMethod& method) {
    Drawn shape{.is_flat = method.is_flat,
                .width = method.width,
                .levels = method.levels,
                .sections = method.sections,
                .has_part_stopes = !method.part_stopes.empty(),
                .max_step = method.max_step,
                .max_twist = method.max_twist,
                .shaping = method.shaping};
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
        return false;
    };
    return std::visit(is_flat, method) ? Directions{strike, 2, 1 - strike} : Directions{strike, 1 - strike, 2};
}

bool makes_separate_stopes(const Method& method) {
    return std::holds_alternative<BoxMethod>(method) || std::holds_alternative<SliceMethod>(method) ||
           std::holds_alternative<Drawn>(method);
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

Drawn shape_rules_of(const Method& method) {
    return std::visit([](const auto& own) { return shape_of(own); }, method);
}

bool sections_line_up(const Drawn& shape) {
    return shape.sections && shape.sections->placed &&
           shape.sections->aligned.value_or(shape.max_step || follows_strings(shape));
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

std::vector<std::string> ignored_rules(const Problem& problem) {
    if (makes_separate_stopes(problem.method())) return {};
    const Rules& rules = problem.rules();
    const auto* envelope = std::get_if<EnvelopeMethod>(&problem.method());
    const bool floats = envelope != nullptr && envelope->solver == EnvelopeMethod::Solver::floating;
    return those_that_hold({{"pillar", rules.pillar != Lengths{}},
                            {"cutoff", has_cutoff(rules) && !floats},
                            {"max_waste", rules.max_waste && !floats},
                            {"fixed_cost", rules.fixed_cost > 0},
                            {"dilution", problem.site().skins.any()},
                            {"backfill_dilution", rules.backfill_dilution.thickness > 0},
                            {"max_share", rules.max_share.has_value()},
                            {"max_hydraulic_radius", has_radii(rules)},
                            {"zones", !rules.zones.empty()}});
}

std::vector<std::string> relaxed_rules(const Problem& problem, bool knows_walls) {
    const Rules& rules = problem.rules();
    const Drawn shape = shape_rules_of(problem.method());
    const bool frees_sections = sections_line_up(shape) && shape.levels && shape.levels->placed;
    if (!std::holds_alternative<SliceMethod>(problem.method()))
        return those_that_hold({{"sections.aligned", frees_sections}});
    const auto any_zone = [&](std::optional<double> Zone::*limit) {
        return std::ranges::any_of(rules.zones, [&](const Zone& zone) { return (zone.*limit).has_value(); });
    };
    const Shaping& shaping = shape.shaping;
    const bool by_rays = !knows_walls, limits_waste = rules.max_waste || any_zone(&Zone::max_waste),
               dips_vary = !(shaping.footwall_dip_field + shaping.hangingwall_dip_field).empty();
    return those_that_hold({{"min_dip", (by_rays && !shape.is_flat) || dips_vary},
                            {"max_strike_angle", by_rays && !shape.is_flat},
                            {"max_dip", by_rays && shape.is_flat},
                            {"max_twist", shape.max_twist && (by_rays || shape.max_twist > 0.0)},
                            {"max_step", shape.max_step.has_value()},
                            {"sections.aligned", frees_sections},
                            {"cutoff", by_rays && (has_cutoff(rules) || any_zone(&Zone::head_grade))},
                            {"max_waste", by_rays && limits_waste},
                            {"max_share", rules.max_share && (by_rays || limits_waste)},
                            {"backfill_dilution", rules.backfill_dilution.thickness > 0},
                            {"zones", !rules.zones.empty()},
                            {"max_hydraulic_radius", has_radii(rules)},
                            {"width.true_width", shaping.true_width},
                            {"width.min_field", !shaping.min_width_field.empty()},
                            {"width.max_field", !shaping.max_width_field.empty()},
                            {"structure", shaping.structure.has_value()}});
}

}  // namespace stopewright
