#include "core/problem/frameworks.h"

#include <utility>

#include "core/foundation/base/input_error.h"
#include "core/foundation/model/limbs.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/zoning.h"
#include "core/problem/directions.h"

namespace stopewright {
namespace {

bool has_own_framework(const Zone& zone) { return zone.azimuth || zone.auto_azimuth || zone.method; }

// The panels of flat ore turn with each framework, and lifts and rooms have no levels to find.
bool has_levels_to_share(const Method& method) {
    return !shape_rules_of(method).is_flat && mining_method_of(method) == MiningMethod::open_stope;
}

// Makes the rules of a zone with its own method those of the whole problem.
void adopt_rules_of_zone(const ZoneGroup& group, Rules& rules) {
    const ZoneMethod& own = *group.method;
    const Zone& zone = rules.zones[group.zones[0] - 1];
    rules.pillar = own.pillar.value_or(rules.pillar);
    rules.dilution = own.dilution.value_or(rules.dilution);
    rules.dilution.hangingwall = zone.hangingwall.value_or(rules.dilution.hangingwall);
    rules.dilution.footwall = zone.footwall.value_or(rules.dilution.footwall);
    rules.backfill_dilution = own.backfill_dilution.value_or(rules.backfill_dilution);
    rules.sill_pillars.insert(rules.sill_pillars.end(), own.sill_pillars.begin(), own.sill_pillars.end());
    rules.stages = own.stages;
}

// No stope can pay the fixed cost of a closed zone. Its shapes are dropped if they are those of another method, so that
// this one's solver need not make room for them.
void close_other_zones(const ZoneGroup& group, const Rules& whole, Rules& rules) {
    for (int number = 1; number <= std::ssize(rules.zones); ++number) {
        Zone& zone = rules.zones[number - 1];
        zone.fixed_cost = group.has(number) ? zone.fixed_cost.value_or(rules.fixed_cost) : StopeLimits::closing_cost;
        if (own_method_of(whole, number) == group.method.get()) continue;
        zone.size.reset();
        zone.width.reset();
        zone.hangingwall = zone.footwall = std::nullopt;
    }
    if (!group.has(0)) rules.fixed_cost = StopeLimits::closing_cost;
}

// A method that draws one outline knows no zones. So it is kept inside this zone, and all rock has this zone's costs.
void confine_to_zone(int number, Economics& economics, Rules& rules) {
    const Zone& zone = rules.zones[number - 1];
    if (!is_everywhere(zone.where)) rules.include.push_back(zone.where);
    rules.mining_recovery = zone.mining_recovery.value_or(rules.mining_recovery);
    rules.fixed_cost = 0;
    economics.mining_cost = zone.mining_cost.value_or(economics.mining_cost);
    economics.processing_cost = zone.processing_cost.value_or(economics.processing_cost);
    economics.fill_cost = zone.fill_cost.value_or(economics.fill_cost);
}

// A method names its keys as the job's own, and here they are a zone's.
[[noreturn]] void refuse_in_zone(int zone, const BadInput& error) {
    constexpr std::string_view section = "stopes.";
    const std::string key = error.key();
    if (!key.starts_with(section) || key.starts_with("stopes.zones")) throw error;
    throw BadInput(fmt::format("stopes.zones.{}.{}", zone - 1, key.substr(section.size())),
                   std::string(error.what()).substr(key.size() + 2));
}

}  // namespace

bool is_everywhere(const Region& where) {
    const auto* rows = std::get_if<FieldRegion>(&where);
    return rows != nullptr && rows->field.empty();
}

Bases ZoneGroup::own(const Bases& all) const {
    Bases found;
    for (const char* base : {"azimuth", "levels", "sections", "panels"})
        if (all.contains(key(base))) found[base] = all.at(key(base));
    return found;
}

std::vector<ZoneGroup> zone_groups(const Problem& problem) {
    const Rules& rules = problem.rules();
    if (rules.is_one_framework || !makes_separate_stopes(problem.method())) return {};
    const bool job_has_levels = has_levels_to_share(problem.method());
    std::vector<ZoneGroup> groups{{"", {0}, rules.azimuth, rules.auto_azimuth, nullptr, job_has_levels}};
    for (int number = 1; number <= std::ssize(rules.zones); ++number) {
        const Zone& zone = rules.zones[number - 1];
        if (!has_own_framework(zone)) continue;
        const bool has_the_jobs_levels =
            !zone.method || (!zone.method->has_own_levels && has_levels_to_share(zone.method->method));
        groups.push_back({.name = zone.name,
                          .zones = {number},
                          .azimuth = zone.azimuth || zone.auto_azimuth ? zone.azimuth : rules.azimuth,
                          .is_auto = zone.auto_azimuth,
                          .method = zone.method,
                          .shares_levels = job_has_levels && has_the_jobs_levels});
    }
    // The rest stand in the framework of their primaries or their body, or else in the job's own, which has no name.
    for (int number = 1; number <= std::ssize(rules.zones); ++number) {
        const Zone& zone = rules.zones[number - 1];
        if (has_own_framework(zone)) continue;
        const auto group = std::ranges::find_if(groups, [&](const ZoneGroup& each) {
            return zone.secondaries_of ? each.has(*zone.secondaries_of) : each.name == zone.body;
        });
        (group == groups.end() ? groups[0] : *group).zones.push_back(number);
    }
    return groups.size() > 1 ? groups : std::vector<ZoneGroup>();
}

Problem problem_of(const Problem& whole, const ZoneGroup& group, const Bases& found) {
    Rules rules = whole.rules();
    rules.is_one_framework = true;
    rules.zone_pillar = pillar_between_frameworks(rules);
    const auto azimuth = found.find(group.key("azimuth"));
    rules.auto_azimuth = group.is_auto && azimuth == found.end();
    rules.azimuth = group.is_auto && !rules.auto_azimuth ? azimuth->second : group.azimuth;
    if (group.method) adopt_rules_of_zone(group, rules);
    close_other_zones(group, whole.rules(), rules);
    if (!group.method) return whole.under(std::move(rules), whole.method());

    // Drawn stopes are held to the shapes of their zone's method.
    const Method method =
        std::holds_alternative<Drawn>(whole.method()) ? shape_rules_of(group.method->method) : group.method->method;
    Economics economics = whole.economics();
    if (!makes_separate_stopes(method)) confine_to_zone(group.zones[0], economics, rules);
    try {
        return whole.under(std::move(economics), std::move(rules), method);
    } catch (const BadInput& error) {
        refuse_in_zone(group.zones[0], error);
    }
}

std::vector<Problem> problems_of(const Problem& whole, const Bases& found) {
    std::vector<Problem> problems;
    for (const ZoneGroup& group : zone_groups(whole)) problems.push_back(problem_of(whole, group, found));
    if (problems.empty()) problems.push_back(whole);
    return problems;
}

bool has_zone_methods(const Rules& rules) {
    return std::ranges::any_of(rules.zones, [](const Zone& zone) { return zone.method != nullptr; });
}

bool has_sloping_walls(const Problem& problem) {
    const auto has_slices = [](const Zone& zone) {
        return zone.method && std::holds_alternative<SliceMethod>(zone.method->method);
    };
    return std::holds_alternative<SliceMethod>(problem.method()) ||
           std::ranges::any_of(problem.rules().zones, has_slices);
}

const ZoneMethod* own_method_of(const Rules& rules, int zone) {
    if (zone == 0) return nullptr;
    const Zone& own = rules.zones[zone - 1];
    return own.secondaries_of ? own_method_of(rules, *own.secondaries_of) : own.method.get();
}

std::string job_zone_of(const Rules& rules, int zone) {
    if (zone == 0) return "";
    const Zone& own = rules.zones[zone - 1];
    if (own.secondaries_of) return job_zone_of(rules, *own.secondaries_of);
    if (own.is_body) return "";
    return own.body.empty() ? own.name : own.name.substr(own.body.size() + 1);
}

double pillar_between_frameworks(const Rules& rules) {
    double largest = std::ranges::max(rules.pillar);
    for (const Zone& zone : rules.zones)
        if (zone.method) largest = std::max(largest, std::ranges::max(zone.method->pillar.value_or(Lengths())));
    return rules.zone_pillar.value_or(largest);
}

Rules with_zone_for_each_body(Rules rules, const Site& site) {
    std::vector<Zone> bodies;
    for (const Polygon& limb : limbs_of(site.model(), ore_to_mine(site))) {
        std::vector<WorldPoint> outline;
        for (int corner = 0; corner <= limb.count; ++corner) {
            const Vec3 millimetres = limb.points[corner % limb.count] * 1000;
            outline.push_back({std::round(millimetres.x) / 1000, std::round(millimetres.y) / 1000, 0});
        }
        bodies.push_back({.name = fmt::format("BODY{}", bodies.size() + 1), .where = OutlineRegion{{outline}}});
    }
    return with_bodies(std::move(rules), std::move(bodies));
}

Rules with_bodies(Rules rules, std::vector<Zone> bodies) {
    rules.azimuth_by_body = false;
    rules.auto_azimuth = true;
    if (bodies.size() < 2) return rules;
    for (const Zone& zone : std::exchange(rules.zones, {})) {
        if (has_own_framework(zone)) {
            rules.zones.push_back(zone);
            continue;
        }
        for (const Zone& body : bodies) {
            Zone& part = rules.zones.emplace_back(zone);
            part.body = body.name;
            part.name = part.body + "_" + zone.name;
        }
    }
    for (Zone& body : bodies) {
        body.auto_azimuth = body.is_body = true;
        rules.zones.push_back(std::move(body));
    }
    return rules;
}

std::optional<Table> outlines_of_bodies(const Rules& rules) {
    std::vector<std::vector<double>> rows;
    std::vector<std::string> names;
    for (const Zone& zone : rules.zones) {
        if (!zone.is_body) continue;
        names.push_back(zone.name);
        for (double place = 1; const WorldPoint& point : std::get<OutlineRegion>(zone.where).outlines[0])
            rows.push_back({point.east, point.north, point.elevation, place++, static_cast<double>(names.size())});
    }
    if (rows.empty()) return std::nullopt;
    TableBuilder table("bodies", rows.size());
    table.add_all("XP YP ZP PTN PVALUE", [&](std::size_t n) { return rows[n]; });
    table.add_text("NAME", [&](std::size_t n) { return names[static_cast<std::size_t>(rows[n][4]) - 1]; });
    return table.finish();
}

}  // namespace stopewright
