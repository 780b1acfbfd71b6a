#include "core/solve/method_rules.h"

#include <numeric>

#include "core/problem/directions.h"
#include "core/problem/shaping.h"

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
    return rules;
}

// A tube holds the stope with its skins, so it starts that much before the level and the section.
void make_room_for_skins(SliceRules& rules, const SliceMethod& method) {
    const Skins& skins = rules.skins;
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
    for (Interval& level : rules.existing_levels) level = {level.low - skins.floor, level.high - skins.floor};
}

void refuse_contrary_placing(const Rules& given, const Drawn& shape) {
    const Directions axes = directions_of(given, shape);
    const auto refuse_short = [&](const std::optional<Planes>& planes, int axis, const char* key) {
        if (planes && planes->placed && planes->placed->min <= given.pillar[axis])
            refuse(key, "this includes the pillar of {:g}, and leaves no stope; raise it", given.pillar[axis]);
    };
    refuse_short(shape.sections, axes.strike, "stopes.sections.length.min");
    refuse_short(shape.levels, axes.up, shape.is_flat ? "stopes.panels.length.min" : "stopes.levels.height.min");
    if (!shape.levels || !shape.levels->sills) return;
    if (const double least = shape.levels->placed->min - given.pillar[2]; shape.levels->sills->max_spacing < least)
        refuse("stopes.levels.sills.max_spacing", "this is less than the lowest stope, {:g}; raise it", least);
}

// Those that can stand for a sill that the solver would place. Sloping levels cross them, so that none can.
std::vector<Interval> sills_that_count(const Site& site, const Drawn& shape) {
    std::vector<Interval> sills;
    if (!shape.levels || !shape.levels->sills || shape.shaping.gradient) return sills;
    for (const Interval& sill : site.sill_pillars)
        if (sill.length() > shape.levels->sills->thickness - no_length) sills.push_back(sill);
    std::ranges::sort(sills, {}, &Interval::low);
    return sills;
}

PlacingRules placing_rules(const Problem& problem, const Drawn& shape) {
    const Framework& framework = problem.site().framework;
    const Rules& given = problem.rules();
    const Directions axes = directions_of(given, shape);
    refuse_contrary_placing(given, shape);
    const Planes levels = shape.levels.value_or(Planes());
    PlacingRules rules{.strike_axis = axes.strike,
                       .up_axis = axes.up,
                       .across_axis = axes.across,
                       .sections = divisions_of(*shape.sections, framework, axes.strike),
                       .levels = divisions_of(levels, framework, axes.up),
                       .pillar = as_vector(pillars_of(given, shape)),
                       .sections_line_up = sections_line_up(shape),
                       .level_cost = levels.cost,
                       .sills = levels.sills,
                       .roof = framework.bounds().high.z,
                       .fixed_sills = sills_that_count(problem.site(), shape),
                       .bound_keeps_sills = stopes_fill_levels(given, shape)};
    for (const Range& level : levels.existing) rules.existing_levels.push_back({level.min, level.max});
    return rules;
}

// Each tube is packed alone, so nothing may reach from one to the next.
void refuse_unplaceable_boxes(const Problem& problem, const BoxMethod& method, const BoxRules& rules) {
    if (method.solver != BoxMethod::Solver::packing || method.shaper)
        refuse(
            "stopes.sections",
            "only method packing, without the shaper, places sections or levels for boxes; give one length and height");
    if (rules.skins_may_meet() || problem.site().fill_per_area > 0)
        refuse("stopes.sections",
               "sections or levels cannot be placed for boxes that share skins or take fill; give a pillar along each "
               "axis that has a skin, and no backfill_dilution, or one length and height");
    if (!rules.levels || rules.levels->are_placed() || rules.tied->sections_line_up) return;
    const double tallest = rules.all_sizes().max[2] * problem.site().framework.cell.z + rules.room_between(2);
    if (rules.levels->listed.empty() ? tallest > rules.levels->spacing + no_length : rules.room_between(2) > 0)
        refuse("stopes.sections",
               "a box and its pillar can reach into the next level, so ribs must line up; give aligned: true, or lower "
               "the boxes");
}

// The tube's own limits are the loosest anywhere, and each stope is then held to its own.
void shape_slices(const Problem& problem, const Drawn& shape, SliceRules& rules) {
    const Site& site = problem.site();
    const Shaping& shaping = shape.shaping;
    rules.local = local_limits_of(problem, shape);
    Rows rows(rules.local.has_fields() ? site.rows() : 0);
    std::iota(rows.begin(), rows.end(), 0);
    for (int zone = 0; zone < std::ssize(site.zones); ++zone) {
        const ShapeLimits loosest = rules.local.loosest(site, zone, rows);
        rules.widths.push_back(
            {loosest[limit::least_width], std::max(loosest[limit::least_width], loosest[limit::most_width])});
        if (!shape.is_flat)
            std::tie(rules.footwall_dip, rules.hangingwall_dip) =
                std::pair(loosest[limit::footwall_dip], loosest[limit::hangingwall_dip]);
    }
    rules.shaping = shaping;
    const double secant = std::hypot(1, rules.strike_slope(), shape.is_flat ? 0 : rules.up_slope());
    for (Interval& width : rules.widths) width.high *= shaping.true_width ? secant : 1;
    rules.grading = grading_of(problem, shape);
    if (rules.grading) rules.roof = infinity;
    if (follows_strings(shape)) rules.levels = {0, 0, rules.grading->named};
    if (shaping.structure) rules.structure.emplace(structure_of(problem, *shaping.structure));
}

void refuse_tilted_framework(const Problem& problem, const char* shapes) {
    if (!problem.site().framework.to_world.is_upright())
        refuse("stopes.method", "{} need an upright framework, and the model is tilted; give stopes.azimuth", shapes);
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
    const Drawn shape = shape_rules_of(method);
    rules.local = local_limits_of(problem, shape);
    if (method.shaper && rules.local.has_radii())
        refuse("stopes.shaper", "the shaper does not allow for stopes.max_hydraulic_radius; use one or the other");
    if (method.sections) rules.tied = placing_rules(problem, shape);
    if (rules.tied && rules.tied->places_planes()) refuse_unplaceable_boxes(problem, method, rules);
    const Floors refuses_planes_that_miss(problem.site().framework, rules);
    return rules;
}

BoxRules solver_rules(const Problem& problem, const EnvelopeMethod& method) {
    if (!method.cutoffs.empty() && problem.site().rock.has_own_head_grades())
        refuse("stopes.cutoffs", "these cannot be tried where the cut-off comes from a field; remove one or the other");
    BoxRules rules = box_rules(problem, method.size, method.levels);
    const Floors refuses_levels_that_miss(problem.site().framework, rules);
    return rules;
}

SliceRules solver_rules(const Problem& problem, const SliceMethod& method) {
    const Drawn shape = shape_rules_of(method);
    SliceRules rules;
    static_cast<PlacingRules&>(rules) = placing_rules(problem, shape);
    if (method.is_flat) {
        rules.flat_dip = method.max_dip;
    } else {
        rules.strike_angle = method.max_strike_angle;
    }
    shape_slices(problem, shape, rules);
    rules.skins = problem.site().skins;
    make_room_for_skins(rules, method);
    rules.max_step = step_limits(shape);
    rules.max_twist = method.max_twist;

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
    refuse_tilted_framework(problem, "raises");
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

LiftRules solver_rules(const Problem& problem, const CutAndFillMethod& method) {
    refuse_tilted_framework(problem, "lifts");
    const Directions axes = directions_of(problem.rules(), method);
    const Lengths pillar = pillars_of(problem.rules(), shape_rules_of(method));
    LiftRules rules{.method = method,
                    .along = axes.strike,
                    .across = axes.across,
                    .base = levels_of_attack_ramps(problem, method).base,
                    .pillar_along = pillar[axes.strike],
                    .pillar_across = pillar[axes.across],
                    .widths = {method.width}};
    for (const Zone& zone : problem.rules().zones) rules.widths.push_back(zone.width.value_or(method.width));
    return rules;
}

RoomRules solver_rules(const Problem& problem, const RoomAndPillarMethod& method) {
    refuse_tilted_framework(problem, "rooms");
    // In flat ore the hangingwall is the back, and the footwall is the floor.
    const Skins& skins = problem.site().skins;
    int zone = 0;
    while (zone + 1 < std::ssize(problem.site().zones) && problem.site().zones[zone].limits.is_closed()) ++zone;
    return {.method = method,
            .along = directions_of(problem.rules(), method).strike,
            .main_zone = zone,
            .floor_skin = skins.walls[1].by_zone[zone],
            .back_skin = skins.walls[0].by_zone[zone]};
}

}  // namespace stopewright
