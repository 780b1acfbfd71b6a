// Every test is written so that NaN fails it.
#include "core/problem/validation.h"

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/topology.h"
#include "core/problem/directions.h"
#include "core/problem/frameworks.h"
#include "core/problem/numbers.h"

namespace stopewright {
namespace {

using validating::finite;
using validating::positive;
using validating::within;

void rising(const std::string& key, Range range) {
    if (range.min > range.max) refuse(key, "min ({}) is above max ({}); swap them", range.min, range.max);
}

void positive(const std::string& key, const std::optional<Range>& range) {
    if (!range) return;
    positive(key + ".min", range->min);
    positive(key + ".max", range->max);
    rising(key, *range);
}

void valid(const std::string& key, const std::optional<Size>& size) {
    for (int a = 0; a < 3 && size; ++a) {
        const double most = size->max.value_or(size->min)[a];
        positive(key + ".min", size->min[a]);
        positive(key + ".max", most);
        if (size->min[a] > most) refuse(key, "min is above max along {}; swap them", "XYZ"[a]);
    }
}

void valid_placed(const std::string& key, const Planes& planes) {
    constexpr double least = 0.001, most = 1e5, most_lengths = 1000;
    const std::string range = key + (key == "stopes.levels" ? ".height" : ".length");
    if (planes.spacing != 0 || !planes.listed.empty())
        refuse(range, "a range takes the place of a list; give only one");
    if (planes.auto_base)
        refuse(key + ".base", "a range already tries every offset that is a step apart; give a number, or remove this");
    finite(key + ".base", planes.base);
    const auto [min, max, step] = *planes.placed;
    within(range + ".min", min, least, most);
    within(range + ".max", max, least, most);
    within(range + ".step", step, least, most);
    rising(range, {min, max});
    if (max - min > most_lengths * step) refuse(range + ".step", "this makes over {} lengths; raise it", most_lengths);
    within(key + ".cost", planes.cost, 0);
    for (const Range& level : planes.existing)
        if (!(level.min < level.max)) refuse(key + ".existing", "a level is back to front: min must be below max");
    if (!planes.sills) return;
    positive(key + ".sills.thickness", planes.sills->thickness);
    positive(key + ".sills.max_spacing", planes.sills->max_spacing);
}

void valid(const std::string& key, const std::optional<Planes>& planes) {
    if (!planes) return;
    if ((planes->cost != 0 || planes->sills) && (!planes->placed || key != "stopes.levels"))
        refuse(key, "cost and sills are for levels that the solver places; give a height with min, max and step");
    if (planes->placed) return valid_placed(key, *planes);
    const bool is_levels = key == "stopes.levels", is_listed = !planes->listed.empty();
    const std::string spacing = is_levels ? "height" : "length", listed = is_levels ? "elevations" : "positions";
    if (is_listed == (planes->spacing != 0) || (is_listed && (planes->base || planes->auto_base)))
        refuse(key, "give either {} and base, or {}", spacing, listed);
    if (!is_listed) positive(key + "." + spacing, planes->spacing);
    finite(key + ".base", planes->base);
    std::vector<double> sorted = planes->listed;
    for (const double plane : sorted) finite(key + "." + listed, plane);
    if (sorted.size() == 1) refuse(key + "." + listed, "list at least two");
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
        refuse(key + "." + listed, "{} is listed twice; keep one", *twice);
}

void valid(const std::optional<Dips>& dips) {
    if (!dips) return;
    within("stopes.min_dip.footwall", dips->footwall, 5, 90);
    within("stopes.min_dip.hangingwall", dips->hangingwall, 5, 90);
}

void valid(const std::string& key, const Radii& radii) {
    positive(key + ".hangingwall", radii.hangingwall);
    positive(key + ".footwall", radii.footwall);
    positive(key + ".back", radii.back);
    positive(key + ".ends", radii.ends);
}

void valid(const AxisOrder& order) {
    if (!std::ranges::is_permutation(order, AxisOrder{Axis::x, Axis::y, Axis::z}))
        refuse("stopes.order", "name each axis once");
}

enum class Use { include, exclude, zone };

void valid_region(const std::string& key, const FieldRegion& region, Use use) {
    if (region.numbers.empty() && region.labels.empty() && !region.min && !region.max)
        refuse(key, "a field needs values, or a min or max");
    finite(key + ".min", region.min);
    finite(key + ".max", region.max);
    rising(key, {region.min.value_or(-infinity), region.max.value_or(infinity)});
    if (region.as_waste && use == Use::zone)
        refuse(key + ".as_waste", "this is for stopes.include and stopes.exclude; remove it");
}

void valid_standoff(const std::string& key, double standoff, bool is_allowed) {
    within(key + ".standoff", standoff, 0);
    if (standoff > 0 && !is_allowed)
        refuse(key + ".standoff", "a stand-off is kept from exclusions and beneath surfaces only; remove it");
}

void valid_region(const std::string& key, const BoxRegion& region, Use use) {
    valid_standoff(key, region.standoff, use == Use::exclude);
    finite(key + ".box.min", region.min);
    finite(key + ".box.max", region.max);
    if (Box{coordinates(region.min), coordinates(region.max)}.empty())
        refuse(key + ".box", "it is back to front: min must be below max on every axis");
}

void valid_region(const std::string& key, const OutlineRegion& region, Use use) {
    valid_standoff(key, region.standoff, use == Use::exclude);
    finite(key + ".bottom", region.bottom);
    finite(key + ".top", region.top);
    if (region.bottom && region.top && *region.bottom >= *region.top)
        refuse(key, "it is back to front: bottom must be below top");
    if (region.outlines.empty()) refuse(key + ".strings", "there are no outlines; give one");
    for (const std::vector<WorldPoint>& outline : region.outlines) {
        Polyline string;
        for (const WorldPoint& point : outline) {
            finite(key + ".strings", point);
            string.points.push_back(coordinates(point));
        }
        if (!string.is_closed()) refuse(key + ".strings", "an outline is open; end it on its first point");
    }
}

void valid_region(const std::string& key, const SolidRegion& region, Use use) {
    valid_standoff(key, region.standoff, use == Use::exclude);
    if (region.solids.empty()) refuse(key + ".solids", "there are no solids; give one");
    for (const WorldMesh& solid : region.solids) validate_mesh(key + ".solids", solid, true);
}

void valid_region(const std::string& key, const BelowRegion& region, Use use) {
    valid_standoff(key, region.standoff, true);
    if (use == Use::exclude) refuse(key + ".below", "to keep stopes beneath a surface, put this under stopes.include");
    if (region.surfaces.empty()) refuse(key + ".below", "there is no surface; give one");
    for (const WorldMesh& surface : region.surfaces) validate_mesh(key + ".below", surface, false);
}

void valid(const std::string& key, const Region& region, Use use) {
    std::visit([&](const auto& own) { valid_region(key, own, use); }, region);
}

void validate_finance_in(const Economics& economics) {
    constexpr double highest_royalty = 0.4;
    within("finance.royalty", economics.royalty, 0);
    if (economics.royalty > highest_royalty)
        refuse("finance.royalty", "this is a share of the revenue, so {:g} would be {:g} %; for {:g} %, write {:g}",
               economics.royalty, 100 * economics.royalty, economics.royalty, economics.royalty / 100);
    if (economics.royalty > 0 && !takes_costs(economics))
        refuse("finance.royalty",
               "the field that values the rock is already net of its costs, so the revenue is not known; take the "
               "royalty off that field, or use economics.metals or economics.nsr");
    validating::cost_of_a_tonne("finance.sustaining_per_tonne", economics.sustaining_per_tonne,
                                economics.mining_cost + economics.processing_cost);
    within("operations.backfill.cost_per_volume", economics.fill_cost, 0);
}

void valid(const std::string& key, const std::optional<Stages>& stages) {
    if (!stages) return;
    finite(key + ".base", stages->base);
    for (const auto& [name, stage] : {std::pair(".primary", stages->primary), {".secondary", stages->secondary}}) {
        within(key + name + ".length", stage.length, 0.1);
        within(key + name + ".dilution.hangingwall", stage.hangingwall, 0);
        within(key + name + ".dilution.footwall", stage.footwall, 0);
        positive(key + name + ".mining_recovery", stage.mining_recovery, 1);
    }
}

void valid(const std::string& key, const Zone& zone, const Economics& economics) {
    if (!is_everywhere(zone.where)) valid(key + ".where", zone.where, Use::zone);
    within(key + ".backfill.cost_per_volume", zone.fill_cost, 0);
    if (const std::optional<Suitability>& suits = zone.suits) {
        rising(key + ".suits.dip", suits->dip.value_or(Range()));
        rising(key + ".suits.thickness", suits->thickness.value_or(Range()));
    }
    if (zone.method) valid(key + ".sections", zone.method->stages);
    valid(key + ".size", zone.size);
    positive(key + ".width", zone.width);
    finite(key + ".head_grade", zone.head_grade);
    within(key + ".max_waste", zone.max_waste, 0, 1);
    within(key + ".fixed_cost", zone.fixed_cost, 0);
    positive(key + ".mining_recovery", zone.mining_recovery, 1);
    within(key + ".mining_cost", zone.mining_cost, 0);
    within(key + ".processing_cost", zone.processing_cost, 0);
    within(key + ".dilution.hangingwall", zone.hangingwall, 0);
    within(key + ".dilution.footwall", zone.footwall, 0);
    valid(key + ".max_hydraulic_radius", zone.max_hydraulic_radius);
    within(key + ".azimuth", zone.azimuth, -360, 360);
    if (zone.azimuth && zone.auto_azimuth) refuse(key + ".azimuth", "give a number or auto, and not both");
    if ((zone.mining_cost || zone.processing_cost) && !takes_costs(economics))
        refuse(key, "a zone's own costs need economics.metals or economics.nsr; remove them");
}

void valid_gradient(const Drawn& shape) {
    const Gradient& gradient = *shape.shaping.gradient;
    within("stopes.gradient.grade", gradient.grade, -0.5, 0.5);
    finite("stopes.gradient.at", gradient.at);
    if (gradient.strings.empty()) return;
    if (gradient.grade != 0 || gradient.at) refuse("stopes.gradient", "give a grade or strings, and not both");
    if (shape.levels) refuse("stopes.levels", "the strings of stopes.gradient are the levels; remove this");
    if (gradient.strings.size() < 2)
        refuse("stopes.gradient.strings", "there must be one for each floor, and one for the top of the highest level");
    for (const std::vector<WorldPoint>& string : gradient.strings) {
        if (string.size() < 2) refuse("stopes.gradient.strings", "a string has only one point; remove it");
        for (const WorldPoint& point : string) finite("stopes.gradient.strings", point);
    }
    if (shape.sections && shape.sections->placed && shape.sections->aligned == false)
        refuse("stopes.sections.aligned", "levels on strings meet only on sections that line up; remove this");
}

void valid_shaping(const Drawn& shape) {
    const Shaping& shaping = shape.shaping;
    if (shaping.outline_points != 4 && shaping.outline_points != 6 && shaping.outline_points != 8)
        refuse("stopes.outline_points", "this must be 4, 6 or 8");
    within("stopes.max_side_ratio", shaping.max_side_ratio, 1);
    within("stopes.max_step.along_strike", shaping.max_step_along_strike, 0);
    within("stopes.max_step.up", shaping.max_step_up, 0);
    if (shape.is_flat && shaping.inner_walls == InnerWalls::upright)
        refuse("stopes.inner_walls",
               "in a flat ore body the stopes of a tube lie one over another, so no wall between them is upright; "
               "remove this");
    if (shape.is_flat && (shaping.gradient || shaping.drives))
        refuse(shaping.gradient ? "stopes.gradient" : "stopes.drives", "a flat ore body has no levels; remove this");
    if (shaping.gradient) valid_gradient(shape);
    if (const auto& structure = shaping.structure) {
        positive("stopes.structure.distance", structure->distance, 100);
        if (structure->surfaces.empty()) refuse("stopes.structure.surface", "there is no surface; give one");
        for (const WorldMesh& surface : structure->surfaces) validate_mesh("stopes.structure.surface", surface, false);
    }
    if (!shaping.drives) return;
    positive("stopes.drives.width", shaping.drives->width);
    positive("stopes.drives.height", shaping.drives->height);
    finite("stopes.drives.head_grade", shaping.drives->head_grade);
    if (!shape.levels || !shape.levels->listed.empty()) return;
    if (const double level = shape.levels->placed ? shape.levels->placed->max : shape.levels->spacing;
        shaping.drives->height >= level)
        refuse("stopes.drives.height", "this must be less than the height of a level, {:g}", level);
}

void valid_lifts(const CutAndFillMethod& method) {
    within("stopes.cut_and_fill.lift", method.lift, 0.5, 100);
    positive("stopes.width", std::optional(method.width));
    within("stopes.width.min", method.width.min, 0.1);
    within("stopes.max_strike_angle", method.max_strike_angle, 0, 75);
    within("stopes.cut_and_fill.drift_width", method.drift_width, 1);
    if (method.ramp_gradient > 0.5)
        refuse("stopes.cut_and_fill.ramp_gradient", "{} is too steep for a fraction; write 15 % as 0.15",
               method.ramp_gradient);
    within("stopes.cut_and_fill.ramp_gradient", method.ramp_gradient, 0.01);
    within("stopes.cut_and_fill.lifts_per_ramp", method.lifts_per_ramp, 1, 100);
    if (method.levels && (method.levels->placed || method.levels->auto_base))
        refuse("stopes.levels",
               "attack ramps start from levels that are known; give one height, and a base that is a number");
    valid("stopes.levels", method.levels);
}

void valid_rooms(const RoomAndPillarMethod& method) {
    within("stopes.room_and_pillar.room_width", method.room_width, 1, 1000);
    for (const double side : method.pillar) within("stopes.room_and_pillar.pillar", side, 0.5, 1000);
    positive("stopes.room_and_pillar.height", std::optional(method.height));
    within("stopes.room_and_pillar.height.min", method.height.min, 0.1);
    if (method.max_gradient > 0.7)
        refuse("stopes.room_and_pillar.max_gradient", "{} is too steep for a fraction; write 15 % as 0.15",
               method.max_gradient);
    within("stopes.room_and_pillar.max_gradient", method.max_gradient, 0);
    within("stopes.room_and_pillar.pillars_per_panel", method.pillars_per_panel, 1, 100);
    if (method.offset) finite("stopes.room_and_pillar.offset", (*method.offset)[0] + (*method.offset)[1]);
    constexpr double most_offsets = 100;  // along one axis
    within("stopes.room_and_pillar.offset_step", method.offset_step,
           (method.room_width + std::ranges::max(method.pillar)) / most_offsets);
}

void valid_method(const Drawn& shape) {
    if (shape.cut_and_fill) valid_lifts(*shape.cut_and_fill);
    if (shape.room_and_pillar) valid_rooms(*shape.room_and_pillar);
    valid("stopes.size", shape.size);
    positive("stopes.width", shape.width);
    valid(shape.is_flat ? "stopes.panels" : "stopes.levels", shape.levels);
    valid("stopes.sections", shape.sections);
    if (shape.levels && shape.levels->placed && !shape.width && !shape.sections)
        refuse("stopes.levels.height",
               "levels are placed only for slices, or for boxes that are tied to sections; give one height, with base: "
               "auto if you like");
    if (step_limits(shape)[1] < infinity && shape.sections && shape.sections->placed &&
        shape.sections->aligned == false)
        refuse("stopes.sections.aligned",
               "a wall can meet that of the level below only on sections that line up; remove this, or give max_step "
               "along_strike alone");
    valid(shape.min_dip);
    within("stopes.max_strike_angle", shape.max_strike_angle, 0, 75);
    within("stopes.max_dip", shape.max_dip, 0, 75);
    within("stopes.max_twist", shape.max_twist, 0, 90);
    within("stopes.max_step", shape.max_step, 0);
    valid_shaping(shape);
}

// Their shapes are all of them.
void valid_method(const SliceMethod& /*method*/) {}
void valid_method(const CutAndFillMethod& /*method*/) {}
void valid_method(const RoomAndPillarMethod& /*method*/) {}

void valid_method(const BoxMethod& method) {
    within("stopes.sets", method.sets, 1);
    positive("stopes.top_share", method.top_share, 1);
    if (method.orders.empty()) refuse("stopes.order", "give at least one");
    for (const AxisOrder& order : method.orders) valid(order);
}

void valid_method(const EnvelopeMethod& method) {
    valid("stopes.size", method.size);
    valid(method.order);
    for (const double cutoff : method.cutoffs) finite("stopes.cutoffs", cutoff);
}

void valid_method(const BoundaryMethod& method) {
    const auto valid_angles = [](const std::string& key, const BoundaryMethod::Angles& angles, double most) {
        within(key + ".min", angles.min, 5, most);
        within(key + ".max", angles.max, 5, most);
        within(key + ".step", angles.step, 1);
        rising(key, {angles.min, angles.max});
    };
    valid_angles("stopes.trough_angle", method.trough_angle, 89);
    valid_angles("stopes.wall_angle", method.wall_angle, 175);
    within("stopes.trough_position", method.trough_position, 0.01, 0.99);
    for (int a = 0; a < 3 && method.stope_block; ++a) positive("stopes.stope_block", (*method.stope_block)[a]);
}

void valid_method(const RaiseMethod& method) {
    within("stopes.raises", method.raises, 1, 1000);
    positive("stopes.height", std::optional(method.height));
    positive("stopes.max_radius", method.max_radius);
    valid(method.min_dip);
    within("stopes.width_share", method.width_share, 0.05, 1);
    within("stopes.min_raise_dip", method.min_raise_dip, 10, 90);
    positive("stopes.resolution", method.resolution);
    within("stopes.raise_cost", method.raise_cost, 0);
    within("stopes.access_cost", method.access_cost, 0);
    for (std::size_t n = 0; n < method.given_raises.size(); ++n) {
        const std::string key = fmt::format("stopes.given_raises.{}", n);
        finite(key, method.given_raises[n].foot);
        finite(key + ".top", method.given_raises[n].top);
        positive(key + ".radius", method.given_raises[n].radius);
    }
    if (method.raises && std::ssize(method.given_raises) > *method.raises)
        refuse("stopes.raises", "this is fewer than the given raises; raise it");
}

}  // namespace

void validate_exclusion(const std::string& key, const Region& region) { valid(key, region, Use::exclude); }

void validate_mesh(const std::string& key, const WorldMesh& mesh, bool is_solid) {
    if (mesh.triangles.empty()) refuse(key, "it has no triangles; give some");
    for (const WorldPoint& point : mesh.points) finite(key, point);
    for (const Triangle& triangle : mesh.triangles)
        if (std::ranges::min(triangle) < 0 || std::ranges::max(triangle) >= std::ssize(mesh.points))
            refuse(key, "a triangle names a point that is not there; they count from 0");
    if (is_solid && open_edge_count(coordinates(mesh)) > 0) refuse(key, "the solid is open; close it");
}

void validate(const Economics& economics) {
    if (economics.metals.empty() == economics.field.empty())
        refuse("economics", "give exactly one of metals, nsr, value and metal_above_cutoff");
    for (std::size_t n = 0; n < economics.metals.size(); ++n) {
        const Metal& metal = economics.metals[n];
        const std::string key = fmt::format("economics.metals.{}", n);
        const auto is_same = [&](const Metal& other) { return same_letters(other.field, metal.field); };
        if (std::ranges::any_of(std::span(economics.metals).first(n), is_same))
            refuse(key, "{} is listed twice, and would be paid for twice; keep one", metal.field);
        within(key + ".price", metal.price, 0);
        within(key + ".recovery", metal.recovery, 0, 1);
        within(key + ".refining_cost", metal.refining_cost, 0);
        within(key + ".cost_per_tonne_of_metal", metal.cost_per_tonne_of_metal, 0);
    }
    if (!economics.field.empty() && economics.field_kind == Economics::FieldKind::grade_above_cutoff)
        positive("economics.metal_above_cutoff.cutoff", economics.cutoff);
    positive("economics.value.waste_cost", economics.waste_cost);
    within("economics.mining_cost", economics.mining_cost, 0);
    within("economics.processing_cost", economics.processing_cost, 0);
    within("economics.depth_cost.per_metre", economics.cost_per_depth, 0);
    finite("economics.depth_cost.surface", economics.surface);
    if (!takes_costs(economics) && economics.mining_cost + economics.processing_cost + economics.cost_per_depth > 0)
        refuse("economics",
               "costs do not apply to value or metal_above_cutoff, which already allow for them; remove the costs, or "
               "use nsr");
    validate_finance_in(economics);
}

void validate(const Rules& rules, const Economics& economics) {
    for (int a = 0; a < 3; ++a) {
        positive("model.block_size", rules.block_size[a]);
        within("stopes.pillar", rules.pillar[a], 0);
    }
    positive("model.waste_density", rules.waste_density);
    within("stopes.azimuth", rules.azimuth, -360, 360);
    if (rules.azimuth && rules.auto_azimuth) refuse("stopes.azimuth", "give a number or auto, and not both");
    if (rules.azimuth_by_body && rules.azimuth) refuse("stopes.azimuth", "give a number or by_body, and not both");
    if (rules.origin) finite("stopes.origin", *rules.origin);
    if (rules.strike_axis == Axis::z) refuse("stopes.strike_axis", "this must be x or y");
    positive("stopes.mining_recovery", rules.mining_recovery, 1);
    finite("stopes.cutoff.grade", rules.cutoff.grade);
    finite("stopes.cutoff.head_grade", rules.cutoff.head_grade);
    const Cutoff& cutoff = rules.cutoff;
    if (!cutoff.grade_field.empty() && !cutoff.grade)
        refuse("stopes.cutoff.grade_field", "give grade too, for rock in which the field has no value");
    if (!cutoff.head_grade_field.empty() && !cutoff.head_grade)
        refuse("stopes.cutoff.head_grade_field", "give head_grade too, for rock in which the field has no value");
    valid("stopes.max_hydraulic_radius", rules.max_hydraulic_radius);
    valid("stopes.sections", rules.stages);
    within("stopes.zone_pillar", rules.zone_pillar, 0);
    within("stopes.max_waste", rules.max_waste, 0, 1);
    within("stopes.fixed_cost", rules.fixed_cost, 0);
    within("stopes.dilution.hangingwall", rules.dilution.hangingwall, 0);
    within("stopes.dilution.footwall", rules.dilution.footwall, 0);
    within("stopes.dilution.floor", rules.dilution.floor, 0);
    within("stopes.dilution.back", rules.dilution.back, 0);
    within("stopes.dilution.ends", rules.dilution.ends, 0);
    within("stopes.backfill_dilution.thickness", rules.backfill_dilution.thickness, 0);
    if (rules.backfill_dilution.thickness > 0)
        positive("stopes.backfill_dilution.density", rules.backfill_dilution.density);
    within("stopes.flat_dilution.share", rules.flat_dilution.share, 0, 1);
    for (const auto& [field, grade] : rules.flat_dilution.grades)
        within("stopes.flat_dilution.grades." + field, grade, same_letters(field, economics.field) ? -infinity : 0);
    if (rules.max_share) {
        valid("stopes.max_share", rules.max_share->rows, Use::zone);
        positive("stopes.max_share.share", rules.max_share->share, 1);
    }
    for (std::size_t n = 0; n < rules.include.size(); ++n)
        valid(fmt::format("stopes.include.{}", n), rules.include[n], Use::include);
    for (std::size_t n = 0; n < rules.exclude.size(); ++n)
        valid(fmt::format("stopes.exclude.{}", n), rules.exclude[n], Use::exclude);
    for (std::size_t n = 0; n < rules.sill_pillars.size(); ++n)
        if (!(rules.sill_pillars[n].min < rules.sill_pillars[n].max))
            refuse(fmt::format("stopes.sill_pillars.{}", n), "it is back to front: bottom must be below top");
    for (std::size_t n = 0; n < rules.zones.size(); ++n) {
        const std::string key = fmt::format("stopes.zones.{}", n), &name = rules.zones[n].name;
        const auto is_same = [&](const Zone& other) { return same_letters(other.name, name); };
        const auto is_its_body = [&](const Zone& other) { return other.is_body && other.name == rules.zones[n].body; };
        if (!rules.zones[n].body.empty() && std::ranges::none_of(std::span(rules.zones).subspan(n + 1), is_its_body))
            refuse(key + ".body", "no later zone is that body; leave this empty");
        if (name.empty()) refuse(key + ".name", "a zone needs a name; give one");
        if (same_letters(name, "STOPE") || std::ranges::any_of(std::span(rules.zones).first(n), is_same))
            refuse(key + ".name", "stopes would be named {}, as others are; choose another name", name);
        valid(key, rules.zones[n], economics);
    }
}

void validate(const Method& method) {
    valid_method(shape_rules_of(method));
    std::visit([](const auto& own) { valid_method(own); }, method);
}

}  // namespace stopewright
