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
Drawn shape_of(const BoxMethod& method) { return {.size = method.size, .levels = method.levels}; }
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
                .max_twist = method.max_twist};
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
    return shape_rules_of(method).is_flat ? Directions{strike, 2, 1 - strike} : Directions{strike, 1 - strike, 2};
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
    return shape.sections && shape.sections->placed && shape.sections->aligned.value_or(shape.max_step.has_value());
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
                            {"zones", !rules.zones.empty()}});
}

std::vector<std::string> relaxed_rules(const Problem& problem, bool knows_walls) {
    const auto* slices = std::get_if<SliceMethod>(&problem.method());
    if (slices == nullptr) return {};
    const Rules& rules = problem.rules();
    const auto any_zone = [&](std::optional<double> Zone::*limit) {
        return std::ranges::any_of(rules.zones, [&](const Zone& zone) { return (zone.*limit).has_value(); });
    };
    const bool frees_sections = slices->levels.placed && sections_line_up(shape_of(*slices));
    if (knows_walls)
        return those_that_hold({{"max_twist", slices->max_twist > 0.0},
                                {"max_step", slices->max_step.has_value()},
                                {"sections.aligned", frees_sections},
                                {"max_share", rules.max_share && (rules.max_waste || any_zone(&Zone::max_waste))},
                                {"backfill_dilution", rules.backfill_dilution.thickness > 0},
                                {"zones", !rules.zones.empty()}});
    return those_that_hold({{"min_dip", !slices->is_flat},
                            {"max_strike_angle", !slices->is_flat},
                            {"max_dip", slices->is_flat},
                            {"max_twist", slices->max_twist.has_value()},
                            {"max_step", slices->max_step.has_value()},
                            {"sections.aligned", frees_sections},
                            {"cutoff", has_cutoff(rules) || any_zone(&Zone::head_grade)},
                            {"max_waste", rules.max_waste || any_zone(&Zone::max_waste)},
                            {"max_share", rules.max_share.has_value()},
                            {"backfill_dilution", rules.backfill_dilution.thickness > 0},
                            {"zones", !rules.zones.empty()}});
}

}  // namespace stopewright
