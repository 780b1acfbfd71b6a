#include "core/problem/method_rules.h"

#include "core/problem/directions.h"

namespace stopewright {
namespace {

constexpr double whole_cells = 1e-3;  // of a cell: a size this near a whole number of them is taken for it
constexpr double no_length = 1e-6;

Cell in_cells(const std::string& key, const Lengths& size, const Framework& framework) {
    Cell cells{};
    for (int a = 0; a < 3; ++a) {
        const double cell = framework.cell[a], count = size[a] / cell, fewer = std::max(1.0, std::floor(count));
        if (std::abs(count - std::round(count)) > whole_cells || count < 0.5)
            refuse(
                key,
                "{} along {} is not a multiple of the cell, which is {}; use {:g} or {:g}, or change model.block_size",
                size[a], "XYZ"[a], cell, fewer * cell, (fewer + 1) * cell);
        cells[a] = static_cast<int>(std::min(std::round(count), framework.shape[a] + 1.0));
    }
    return cells;
}

SizeRange size_range(const std::string& key, const Size& size, const Framework& framework) {
    const SizeRange range{in_cells(key + ".min", size.min, framework),
                          in_cells(key + ".max", size.max.value_or(size.min), framework)};
    for (int a = 0; a < 3; ++a)
        if (range.min[a] > framework.shape[a])
            refuse(key + ".min",
                   "{} along {} does not fit in the model, which is {:g} across; use a smaller size or a model.margin",
                   size.min[a], "XYZ"[a], framework.bounds().size()[a]);
    return range;
}

Divisions divisions_of(const Planes& planes, const Framework& framework, int axis) {
    const double base = planes.base.value_or(framework.origin[axis]);
    if (planes.placed) return placed_divisions(planes.placed->min, planes.placed->max, planes.placed->step, base);
    Divisions divisions{planes.spacing, base, planes.listed};
    std::ranges::sort(divisions.listed);
    return divisions;
}

BoxRules box_rules(const Problem& problem, const Size& size, const std::optional<Planes>& levels) {
    const Framework& framework = problem.site().framework;
    const Rules& given = problem.rules();
    BoxRules rules;
    rules.sizes.push_back(size_range("stopes.size", size, framework));
    for (std::size_t n = 0; n < given.zones.size(); ++n)
        rules.sizes.push_back(
            size_range(fmt::format("stopes.zones.{}.size", n), given.zones[n].size.value_or(size), framework));
    if (levels) rules.levels = divisions_of(*levels, framework, 2);
    rules.pillar = as_vector(given.pillar);
    rules.across_axis = 1 - static_cast<int>(given.strike_axis);
    const Floors refuses_levels_that_miss(framework, rules);
    return rules;
}

// A tube holds the stope with its skins, so it starts that much before the level and the section.
void make_room_for_skins(SliceRules& rules, const SliceMethod& method) {
    const Skins& skins = rules.skins;
    if (!method.part_stopes.empty() && (skins.has_rim() || skins.has_fields()))
        refuse("stopes.dilution",
               "part-stopes take skins only on their walls, and not from a field; remove one or the other");
    if (method.is_flat && skins.floor + skins.back > 0)
        refuse("stopes.dilution",
               "in a flat ore body the back is the hangingwall and the floor the footwall; give those instead");
    const auto shift = [&](Divisions& divisions, int axis, double before, double after, const char* keys) {
        if (before + after == 0) return;
        if (rules.pillar[axis] == 0)
            refuse("stopes.dilution",
                   "with sloping walls, a skin on the {} needs a pillar along {}. Where stopes touch, what falls is "
                   "fill, so give stopes.backfill_dilution instead",
                   keys, "XYZ"[axis]);
        double shortest = divisions.are_placed()     ? divisions.lengths[0]
                          : divisions.listed.empty() ? divisions.spacing
                                                     : infinity;
        for (std::size_t n = 1; n < divisions.listed.size(); ++n)
            shortest = std::min(shortest, divisions.listed[n] - divisions.listed[n - 1]);
        if (4 * (before + after) >= shortest - rules.pillar[axis])
            refuse("stopes.dilution", "the skins on the {} take a quarter of a tube or more; make them thinner", keys);
        divisions.base -= before;
        for (double& plane : divisions.listed) plane -= before;
    };
    shift(rules.sections, rules.strike_axis, skins.ends, skins.ends, "ends");
    shift(rules.levels, rules.up_axis, skins.floor, skins.back, "floor or back");
}

void refuse_contrary_placing(const Rules& given, const SliceMethod& method) {
    const Directions axes = directions_of(given, method);
    const auto refuse_short = [&](const Planes& planes, int axis, const char* key) {
        if (planes.placed && planes.placed->min <= given.pillar[axis])
            refuse(key, "this includes the pillar of {:g}, and leaves no stope; raise it", given.pillar[axis]);
    };
    refuse_short(method.sections, axes.strike, "stopes.sections.length.min");
    refuse_short(method.levels, axes.up, method.is_flat ? "stopes.panels.length.min" : "stopes.levels.height.min");
    if (!method.levels.sills) return;
    const auto is_whole_height = [](SliceMethod::Part part) {
        return part == SliceMethod::Part::first_half || part == SliceMethod::Part::second_half;
    };
    if (!std::ranges::all_of(method.part_stopes, is_whole_height))
        refuse("stopes.levels.sills",
               "these cannot be placed among part-stopes of half height; remove those, and lower height.min instead");
    if (!given.sill_pillars.empty())
        refuse("stopes.levels.sills", "these cannot be placed among stopes.sill_pillars; use one or the other");
    if (const double least = method.levels.placed->min - given.pillar[2]; method.levels.sills->max_spacing < least)
        refuse("stopes.levels.sills.max_spacing", "this is less than the lowest stope, {:g}; raise it", least);
}

std::vector<double> each_of(const BoundaryMethod::Angles& angles) {
    std::vector<double> all;
    for (int n = 0; n * angles.step <= angles.max - angles.min + 1e-9; ++n) all.push_back(angles.min + n * angles.step);
    return all;
}

Raise placed_raise(const std::string& key, const RaiseMethod::Given& given, const RaiseRules& rules,
                   const Framework& framework) {
    const Vec3 foot = framework.to_world.inverse()(given.foot);
    const Raise raise{foot.x, foot.y, foot.z, foot.z + given.top - given.foot.elevation,
                      given.radius.value_or(rules.max_radius)};
    if (!framework.bounds().grown(no_length).holds(Box{foot, raise.at(raise.top)}))
        refuse(key, "this raise is outside the model; check its coordinates");
    const double height = raise.top - raise.bottom;
    if (height < rules.height.low - no_length || height > rules.height.high + no_length ||
        raise.radius > rules.max_radius)
        refuse(key, "this raise breaks stopes.height or stopes.max_radius; change it or them");
    return raise;
}

}  // namespace

BoxRules solver_rules(const Problem& problem, const BoxMethod& method) {
    BoxRules rules = box_rules(problem, method.size, method.levels);
    const Skins& skins = problem.site().skins;
    if (method.shaper && skins.any())
        refuse("stopes.shaper", "the shaper trims off what dilution adds; use one or the other");
    if (method.shaper && problem.site().fill_per_area > 0)
        refuse("stopes.shaper", "the shaper does not allow for stopes.backfill_dilution; use one or the other");
    rules.wall_skins = {skins.near_wall().choices(), skins.far_wall().choices()};
    rules.low_skin = skins.below(rules.across_axis);
    rules.high_skin = skins.above(rules.across_axis);
    rules.may_meet = where_skins_may_meet(problem, method.size);
    return rules;
}

BoxRules solver_rules(const Problem& problem, const EnvelopeMethod& method) {
    return box_rules(problem, method.size, method.levels);
}

SliceRules solver_rules(const Problem& problem, const SliceMethod& method) {
    const Rules& given = problem.rules();
    const Directions axes = directions_of(given, method);
    SliceRules rules;
    rules.strike_axis = axes.strike;
    rules.up_axis = axes.up;
    rules.across_axis = axes.across;
    rules.sections = divisions_of(method.sections, problem.site().framework, axes.strike);
    rules.levels = divisions_of(method.levels, problem.site().framework, axes.up);
    rules.widths.push_back({method.width.min, method.width.max});
    for (const Zone& zone : given.zones) {
        const Range width = zone.width.value_or(method.width);
        rules.widths.push_back({width.min, width.max});
    }
    rules.pillar = as_vector(given.pillar);
    if (method.is_flat) {
        rules.flat_dip = method.max_dip;
    } else {
        rules.footwall_dip = method.min_dip.footwall;
        rules.hangingwall_dip = method.min_dip.hangingwall;
        rules.strike_angle = method.max_strike_angle;
    }
    rules.skins = problem.site().skins;
    make_room_for_skins(rules, method);
    rules.max_step = method.max_step;
    rules.max_twist = method.max_twist;
    rules.sections_line_up = sections_line_up(shape_rules_of(method));
    rules.level_cost = method.levels.cost;
    rules.sills = method.levels.sills;
    rules.roof = problem.site().framework.bounds().high.z;
    refuse_contrary_placing(given, method);

    using Part = SliceMethod::Part;
    constexpr std::array<std::pair<Part, Portion>, 8> portions{{{Part::lower_half, {0, 2, 0, 1}},
                                                                {Part::upper_half, {0, 2, 1, 2}},
                                                                {Part::first_half, {0, 1, 0, 2}},
                                                                {Part::second_half, {1, 2, 0, 2}},
                                                                {Part::quarter, {0, 1, 0, 1}},
                                                                {Part::quarter, {1, 2, 0, 1}},
                                                                {Part::quarter, {0, 1, 1, 2}},
                                                                {Part::quarter, {1, 2, 1, 2}}}};
    for (const auto& [part, portion] : portions)
        if (std::ranges::count(method.part_stopes, part) > 0) rules.parts.push_back(portion);
    return rules;
}

BoundaryRules solver_rules(const Problem& problem, const BoundaryMethod& method) {
    const Directions axes = directions_of(problem.rules(), method);
    BoundaryRules rules{axes.strike, std::nullopt, each_of(method.trough_angle), each_of(method.wall_angle),
                        method.trough_position};
    if (!method.stope_block) return rules;
    rules.block = as_vector(*method.stope_block);
    for (int n = 0; const int axis : {axes.strike, axes.across, axes.up})
        if (const double size = (*rules.block)[n++], cell = problem.site().framework.cell[axis]; size < cell - 1e-9)
            refuse("stopes.stope_block", "{} is less than a cell, which is {}; enlarge it", size, cell);
    return rules;
}

RaiseRules solver_rules(const Problem& problem, const RaiseMethod& method) {
    const Framework& framework = problem.site().framework;
    const Vec3 frame = framework.bounds().size();
    const double layer = framework.cell.z;
    if (!framework.to_world.is_upright())
        refuse("stopes.method", "raises need an upright framework, and the model is tilted; give stopes.azimuth");
    if (std::ceil(method.height.min / layer - no_length) * layer > std::min(method.height.max, frame.z) + no_length)
        refuse("stopes.height",
               "no whole number of cells of {} is this high and fits in the model, which is {:g} high; widen the range",
               layer, frame.z);
    RaiseRules rules;
    rules.count = method.raises;
    rules.height = {method.height.min, method.height.max};
    rules.max_radius = std::min(method.max_radius, length(frame));
    rules.footwall_dip = method.min_dip.footwall;
    rules.hangingwall_dip = method.min_dip.hangingwall;
    rules.width_share = method.width_share;
    if (method.min_raise_dip < 90)
        rules.max_lean =
            1 / std::tan(radians(std::max({method.min_raise_dip, rules.footwall_dip, rules.hangingwall_dip})));
    rules.resolution = method.resolution;
    if (method.levels) rules.levels = divisions_of(*method.levels, framework, 2);
    rules.cost_per_metre = method.raise_cost;
    rules.cost_per_access = method.access_cost;
    for (std::size_t n = 0; n < method.given_raises.size(); ++n) {
        const RaiseMethod::Given& given = method.given_raises[n];
        (given.fixed ? rules.fixed : rules.starts)
            .push_back(placed_raise(fmt::format("stopes.given_raises.{}", n), given, rules, framework));
    }
    return rules;
}

}  // namespace stopewright
