#include "core/problem/site_builder.h"

#include <set>

#include "core/foundation/base/text.h"
#include "core/foundation/geometry/outlines.h"
#include "core/problem/contests.h"
#include "core/problem/design_cutoff.h"
#include "core/problem/directions.h"
#include "core/problem/frameworks.h"
#include "core/problem/stages.h"

namespace stopewright {
namespace {

std::string values_in(const Column& field, std::size_t rows) {
    constexpr std::size_t most = 20;
    std::set<double> numbers;
    for (std::size_t row = 0; row < rows; ++row) {
        if (is_absent(field[row])) continue;
        numbers.insert(field[row]);
        if (numbers.size() > most + 1) numbers.erase(std::prev(numbers.end(), 2));  // the greatest stays
    }
    if (numbers.size() > most) return fmt::format("it runs from {:g} to {:g}", *numbers.begin(), *numbers.rbegin());
    std::vector<std::string> values;
    for (const double number : numbers) values.push_back(fmt::format("{}", number));
    const std::size_t listed = std::min(most, field.labels.size());
    values.insert(values.end(), field.labels.begin(), field.labels.begin() + static_cast<std::ptrdiff_t>(listed));
    if (listed < field.labels.size())
        values.push_back(fmt::format("and {} more", grouped(field.labels.size() - listed)));
    return values.empty() ? "it is absent throughout" : "its values are " + joined(values);
}

// One program writes a flag as TRUE and FALSE, and another as 1 and 0. A rule finds it in the column's own form.
FieldRegion with_flags_as_in(const Column& field, FieldRegion region) {
    const auto is_truth = [](const std::string& text) {
        return same_letters(text, "true") || same_letters(text, "false");
    };
    const bool has_words =
        !field.labels.empty() && field.numbers.empty() && std::ranges::all_of(field.labels, is_truth);
    for (std::string& value : region.labels) {
        if (has_words && (value == "1" || value == "0")) {
            value = value == "1" ? "TRUE" : "FALSE";
        } else if (field.labels.empty() && is_truth(value)) {
            region.numbers.push_back(same_letters(value, "true") ? 1 : 0);
            value = same_letters(value, "true") ? "1" : "0";
        }
    }
    return region;
}

std::vector<bool> matching_rows(const std::string& key, const FieldRegion& given, const Table& table,
                                std::vector<Warning>& warnings) {
    const FieldRegion region = with_flags_as_in(table.column(given.field), given);
    const bool is_range = region.min || region.max, has_values = !region.numbers.empty() || !region.labels.empty();
    const Column& field = is_range ? table.numbers(region.field) : table.column(region.field);
    const double low = region.min.value_or(-infinity), high = region.max.value_or(infinity);
    std::vector<bool> code_matches{false};
    for (const std::string& label : field.labels)
        code_matches.push_back(
            std::ranges::any_of(region.labels, [&](const std::string& value) { return same_letters(label, value); }));
    std::vector<bool> rows(table.rows);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const bool is_listed =
            field.has_text(row) ? code_matches[field.codes[row]] : std::ranges::count(region.numbers, field[row]) > 0;
        rows[row] = (!has_values || is_listed) && (!is_range || (field[row] >= low && field[row] <= high));
    }
    if (std::ranges::count(rows, true) == 0)
        warnings.push_back(
            {key, fmt::format("no row of the model has such a {}; {}", field.name, values_in(field, table.rows))});
    // One misspelt value among several would otherwise pass unseen.
    for (const std::string& value : region.labels) {
        const bool is_there = to_number(value) ? std::ranges::count(field.numbers, *to_number(value)) > 0 ||
                                                     field.constant == *to_number(value)
                                               : std::ranges::any_of(field.labels, [&](const std::string& label) {
                                                     return same_letters(label, value);
                                                 });
        if (!is_there && std::ranges::count(rows, true) > 0)
            warnings.push_back({key, fmt::format("no row of the model has a {} of {}; {}", field.name, value,
                                                 values_in(field, table.rows))});
    }
    return rows;
}

const FieldRegion* as_waste(const Region& region) {
    const auto* rows = std::get_if<FieldRegion>(&region);
    return rows != nullptr && rows->as_waste ? rows : nullptr;
}

// The rows that may be mined but earn nothing; empty if there is no such rule.
std::vector<bool> barren_rows(const Rules& rules, const Table& table, std::vector<Warning>& warnings) {
    std::vector<bool> barren;
    for (const bool is_exclusion : {false, true}) {
        const std::vector<Region>& regions = is_exclusion ? rules.exclude : rules.include;
        for (std::size_t n = 0; n < regions.size(); ++n) {
            if (as_waste(regions[n]) == nullptr) continue;
            const std::string key = fmt::format("stopes.{}.{}", is_exclusion ? "exclude" : "include", n);
            const std::vector<bool> rows = matching_rows(key, *as_waste(regions[n]), table, warnings);
            barren.resize(rows.size());
            for (std::size_t row = 0; row < rows.size(); ++row) barren[row] = barren[row] || rows[row] == is_exclusion;
        }
    }
    return barren;
}

// No point is in more of the solids than this.
int most_layers(const std::vector<Mesh>& solids) {
    std::vector<Box> boxes;
    for (const Mesh& solid : solids) boxes.push_back(bounds(solid.points));
    const BoxIndex index(boxes);
    int most = 1;
    for (const Box& box : boxes) {
        int count = 0;
        index.near(box, [&](int other) { count += overlap(box, boxes[other]) ? 1 : 0; });
        most = std::max(most, count);
    }
    return most;
}

// True if a vertical line might pass through it more than once.
bool is_folded(const Mesh& surface) {
    std::array<bool, 2> faces{};
    for (const Triangle& triangle : surface.triangles) {
        const auto [a, b, c] = surface.corners(triangle);
        if (const double up = cross(b - a, c - a).z; up != 0) faces[up > 0 ? 1 : 0] = true;
    }
    return faces[0] && faces[1];
}

class RegionPlacer {
public:
    RegionPlacer(const BlockModel& model, const Framework& framework, std::vector<Warning>& warnings)
        : table_(model.table),
          from_world_(framework.to_world.inverse().placement()),
          world_(model.placement.bounds(model.frame)),
          warnings_(warnings) {}

    RegionPlacer(const Table& table, const Box& world, std::vector<Warning>& warnings)
        : table_(table), world_(world), warnings_(warnings) {}

    PlacedRegion place(const std::string& key, const Region& region) {
        return std::visit([&](const auto& own) { return place(key, own); }, region);
    }

    // The ground between two elevations, across the whole model.
    PlacedRegion place_sill(const std::string& key, const Range& sill) {
        Box slab = world_.grown(1);
        slab.low.z = sill.min;
        slab.high.z = sill.max;
        return in_framework(key, {.solids = box_mesh(slab), .rim = {}, .is_sill = true});
    }

private:
    PlacedRegion place(const std::string& key, const FieldRegion& region) {
        return PlacedRegion(matching_rows(key, region, table_, warnings_));
    }

    PlacedRegion place(const std::string& key, const BoxRegion& region) {
        const Mesh box = box_mesh({coordinates(region.min), coordinates(region.max)});
        return in_framework(key, {box, 1, region.standoff, box});
    }

    PlacedRegion place(const std::string& key, const OutlineRegion& region) {
        std::vector<Polyline> outlines;
        for (const std::vector<WorldPoint>& points : region.outlines)
            std::ranges::transform(points, std::back_inserter(outlines.emplace_back().points),
                                   [](WorldPoint p) { return coordinates(p); });
        const double bottom = region.bottom.value_or(std::min(world_.low.z, region.top.value_or(infinity)) - 1);
        const double top = region.top.value_or(std::max(world_.high.z, bottom) + 1);
        Prism prism = prism_of(outlines, bottom - region.standoff, top + region.standoff);
        return in_framework(key, {std::move(prism.solid), 1, region.standoff, std::move(prism.walls)});
    }

    PlacedRegion place(const std::string& key, const SolidRegion& region) {
        std::vector<Mesh> solids;
        Mesh all;
        for (const WorldMesh& given : region.solids) {
            Mesh& solid = solids.emplace_back(coordinates(given));
            if (bulk(solid).volume < 0) solid.turn_inside_out();
            all.append(solid);
        }
        return in_framework(key, {all, most_layers(solids), region.standoff, all});
    }

    PlacedRegion place(const std::string& key, const BelowRegion& region) {
        constexpr int sheets_in_a_fold = 3;
        std::vector<Mesh> solids;
        Mesh all;
        bool has_fold = false;
        for (const WorldMesh& given : region.surfaces) {
            const Mesh surface = coordinates(given);
            all.append(solids.emplace_back(ground_beneath(surface, region.standoff, world_.low.z - 1)));
            has_fold = has_fold || is_folded(surface);
        }
        return in_framework(key, {all, most_layers(solids) * (has_fold ? sheets_in_a_fold : 1), 0, {}});
    }

    // `shape` is in the world's axes until here.
    PlacedRegion in_framework(const std::string& key, PlacedRegion::Shape shape) {
        if (!overlap(bounds(shape.solids.points).grown(shape.standoff), world_))
            warnings_.push_back({key, "it lies wholly outside the model; check its coordinates"});
        shape.solids = placed(std::move(shape.solids), from_world_);
        shape.rim = shape.standoff > 0 ? placed(std::move(shape.rim), from_world_) : Mesh{};
        return PlacedRegion(std::move(shape));
    }

    const Table& table_;
    Placement from_world_;
    Box world_;
    std::vector<Warning>& warnings_;
};

// Those whose centres lie within its outline, in plan.
std::vector<bool> rows_of_body(const BlockModel& model, const Zone& body) {
    const std::vector<WorldPoint>& outline = std::get<OutlineRegion>(body.where).outlines[0];
    std::vector<bool> rows(model.blocks.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const Vec3 centre = model.placement(model.blocks[row].centre());
        for (std::size_t n = 1; n < outline.size(); ++n) {
            const WorldPoint from = outline[n - 1], to = outline[n];
            if ((from.north > centre.y) == (to.north > centre.y)) continue;
            const double crossing = std::lerp(from.east, to.east, (centre.y - from.north) / (to.north - from.north));
            if (crossing > centre.x) rows[row].flip();
        }
    }
    return rows;
}

StopeLimits limits_of(const Zone& zone, StopeLimits limits, const Economics& economics, const Rules& rules) {
    if (zone.head_grade) limits.head_grade = zone.head_grade;
    if (zone.max_waste) limits.max_waste = zone.max_waste;
    limits.fixed_cost = zone.fixed_cost.value_or(limits.fixed_cost);
    limits.mining_recovery = zone.mining_recovery.value_or(limits.mining_recovery);
    limits.extra_cost = zone.mining_cost.value_or(economics.mining_cost) - economics.mining_cost +
                        zone.processing_cost.value_or(economics.processing_cost) - economics.processing_cost;
    limits.extra_cost *= 1 + rules.flat_dilution.share;
    limits.fill_cost = zone.fill_cost.value_or(economics.fill_cost);
    return limits;
}

// For a tonne. If waste costs nothing, it is the most that a tonne earns, so that it is always a fair scale of money.
double cost_of_waste_in(const Site& site) {
    const double bottom = site.model().placement.bounds(site.model().frame).low.z;
    const double cost = site.rock.cutoff_charge(Rock::missing) - site.rock.value_per_tonne(Rock::missing, bottom);
    if (cost > 0) return cost;
    double richest = 0;
    for (std::size_t row = 0; row < site.rows(); ++row) richest = std::max(richest, site.rock.nsr(row));
    return richest > 0 ? richest : 1;
}

// Every method, and every bound, takes it that ground with no rows in it is not worth mining.
void refuse_paying_waste(const std::string& key, const Site& site, const StopeLimits& limits, double top) {
    if (limits.rock_value(site.rock.piece(Rock::missing, 1, top)) > 1e-9)
        refuse(key,
               "with economics.depth_cost, this zone's costs would be negative at the top of the model, {:g}, and "
               "waste would "
               "pay; raise them or the surface, or lower per_metre",
               top);
}

// Sills lie level in the world. In an upright framework they are ranges of Z, at which tubes can be cut short. In a
// tilted one they cross the cells, like any other ground that must stay.
void add_sills(const Rules& rules, RegionPlacer& placer, Site& site) {
    for (std::size_t n = 0; n < rules.sill_pillars.size(); ++n) {
        const Range& sill = rules.sill_pillars[n];
        PlacedRegion slab = placer.place_sill(fmt::format("stopes.sill_pillars.{}", n), sill);
        if (site.framework.to_world.is_upright()) {
            site.sill_pillars.push_back({sill.min, sill.max});
        } else {
            site.exclude.push_back(std::move(slab));
        }
    }
}

WallSkin wall_skin(const Site& site, const Rules& rules, double usual, std::optional<double> Zone::*own,
                   const std::string& field) {
    constexpr double thickest = 50;
    const BlockModel& model = site.model();
    WallSkin skin{{usual}};
    for (const Zone& zone : rules.zones) skin.by_zone.push_back((zone.*own).value_or(usual));
    if (field.empty()) return skin;
    skin.field = &grade_field(model, field);
    for (std::size_t row = 0; row < model.table.rows; ++row)
        if (const double thickness = (*skin.field)[row]; thickness < 0 || thickness > thickest)
            throw InputError(
                "{}: {} is {}, which cannot be the thickness of a skin; if that marks an absent value, list it in "
                "model.absent",
                model.table.place(row), skin.field->name, thickness);
    std::vector<double> in_ore;
    for (std::size_t row = 0; row < model.table.rows; ++row)
        if (!is_absent((*skin.field)[row]) && site.could_pay(row)) in_ore.push_back((*skin.field)[row]);
    skin.steps = steps_of(in_ore);
    return skin;
}

Skins skins_of(const Site& site, const Rules& rules) {
    const Dilution& given = rules.dilution;
    return {{wall_skin(site, rules, given.hangingwall, &Zone::hangingwall, given.hangingwall_field),
             wall_skin(site, rules, given.footwall, &Zone::footwall, given.footwall_field)},
            given.hangingwall_is_far,
            given.floor,
            given.back,
            given.ends};
}

// Of one framework of a larger job, the rules have that framework's fill already.
void give_method_and_fill(const Rules& rules, MiningMethod of_job, int number, Site& site) {
    const ZoneMethod* own = own_method_of(rules, number);
    PlacedZone& zone = site.zones[number];
    zone.method = own != nullptr ? mining_method_of(own->method) : of_job;
    const bool has_own_fill = own != nullptr && own->backfill_dilution && !rules.is_one_framework;
    zone.fill = has_own_fill ? *own->backfill_dilution : rules.backfill_dilution;
    if (zone.fill.density > 10 * site.rock.waste_density())
        refuse(has_own_fill ? fmt::format("stopes.zones.{}.backfill_dilution.density", number - 1)
                            : "stopes.backfill_dilution.density",
               "this is over ten times that of waste rock; give it in model.density_unit");
    if (zone.method == MiningMethod::room_and_pillar) {
        zone.fill = {};
        zone.limits.fill_cost = 0;
    }
    site.fill_per_area = std::max(site.fill_per_area, zone.fill_per_area());
}

// The rock of a zone of secondaries is whatever its primaries hand on to it.
PlacedRegion region_of(const Zone& zone, const std::string& key, std::size_t rows, RegionPlacer& placer) {
    if (is_everywhere(zone.where)) return PlacedRegion(std::vector<bool>(rows, !zone.secondaries_of));
    return placer.place(key + ".where", zone.where);
}

}  // namespace

PlacedRegion::Shape shape_in_world(const Region& region, const Box& extent) {
    const Table no_rows;
    std::vector<Warning> unheeded;  // development may lie outside the model
    return RegionPlacer(no_rows, extent, unheeded).place("", region).shape();
}

Site make_site(const Model& model, const Economics& economics, const Rules& rules, MiningMethod method,
               std::vector<Warning>& warnings) {
    const BlockModel& rows = *model.rows();
    Warnings on_rock;
    Rock rock(rows, economics, rules.cutoff, rules.waste_density, barren_rows(rules, rows.table, warnings), on_rock);
    if (rules.design_cutoff) {
        rock.charge(cutoff_charge_of(rows, rock, economics, rules));
        std::ranges::move(warnings_on_design_cutoff(economics, *rules.design_cutoff), std::back_inserter(warnings));
    }
    rock.simulate(rules.simulations, economics, on_rock);
    for (std::string& text : on_rock) warnings.push_back({"", std::move(text)});
    const double top = rows.placement.bounds(rows.frame).high.z;
    rock.dilute(rules.flat_dilution, economics);
    if (!rules.flat_dilution.grades.empty() && rock.value_per_tonne(Rock::missing, top) > 0)
        refuse("stopes.flat_dilution", "at these grades it would make barren rock pay; lower them");
    if (rules.max_share)
        rock.cap(matching_rows("stopes.max_share", rules.max_share->rows, rows.table, warnings),
                 rules.max_share->share);
    Site site(model.rows(), std::move(rock),
              make_framework(rows, as_vector(rules.block_size), {rules.azimuth, rules.origin}));
    site.zones[0].limits = {.head_grade = rules.cutoff.head_grade ? rules.cutoff.head_grade : rules.cutoff.grade,
                            .max_waste = rules.max_waste,
                            .fixed_cost = rules.fixed_cost,
                            .mining_recovery = rules.mining_recovery,
                            .has_cap = rules.max_share.has_value(),
                            .fill_cost = economics.fill_cost,
                            .simulations_needed = simulations_needed_by(rules),
                            .cost_of_waste = cost_of_waste_in(site)};
    give_method_and_fill(rules, method, 0, site);

    RegionPlacer placer(rows, site.framework, warnings);
    add_sills(rules, placer, site);
    for (std::size_t n = 0; n < rules.include.size(); ++n)
        if (as_waste(rules.include[n]) == nullptr)
            site.include.push_back(placer.place(fmt::format("stopes.include.{}", n), rules.include[n]));
    for (std::size_t n = 0; n < rules.exclude.size(); ++n)
        if (as_waste(rules.exclude[n]) == nullptr)
            site.exclude.push_back(placer.place(fmt::format("stopes.exclude.{}", n), rules.exclude[n]));
    for (std::size_t n = 0; n < rules.zones.size(); ++n) {
        const Zone& given = rules.zones[n];
        const std::string key = fmt::format("stopes.zones.{}", n);
        PlacedZone zone{given.name, limits_of(given, site.zones[0].limits, economics, rules), {}, {}};
        zone.takes_the_rest = given.is_body && !rules.zones[0].is_body;
        zone.region =
            zone.takes_the_rest ? PlacedRegion(rows_of_body(rows, given)) : region_of(given, key, site.rows(), placer);
        if (!given.body.empty())
            zone.body =
                1 + static_cast<int>(std::ranges::find(rules.zones, given.body, &Zone::name) - rules.zones.begin());
        zone.limits.overrides_field = given.head_grade && site.rock.has_own_head_grades();
        if (!zone.region->is_of_rows()) zone.in_rows.emplace(zone.region->shape().solids, site.model_to_framework);
        site.zones.push_back(std::move(zone));
        give_method_and_fill(rules, method, static_cast<int>(n) + 1, site);
        refuse_paying_waste(key, site, site.zones.back().limits, top);
    }
    place_stages(rules, site);
    if (rules.contests) cede_contested_rows(*rules.contests, site);
    site.skins = skins_of(site, rules);  // once the zones have said what pays
    return site;
}

}  // namespace stopewright
