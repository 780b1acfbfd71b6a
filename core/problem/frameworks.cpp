#include "core/problem/frameworks.h"

#include <utility>

#include "core/foundation/model/limbs.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/zoning.h"
#include "core/problem/directions.h"

namespace stopewright {

Bases ZoneGroup::own(const Bases& all) const {
    Bases found;
    for (const char* base : {"azimuth", "levels", "sections", "panels"})
        if (all.contains(key(base))) found[base] = all.at(key(base));
    return found;
}

std::vector<ZoneGroup> zone_groups(const Problem& problem) {
    const Rules& rules = problem.rules();
    std::vector<ZoneGroup> groups{{"", {0}, rules.azimuth, rules.auto_azimuth}};
    for (int number = 1; const Zone& zone : rules.zones) {
        if (zone.azimuth || zone.auto_azimuth) groups.push_back({zone.name, {number}, zone.azimuth, zone.auto_azimuth});
        ++number;
    }
    // The rest stand in the framework of their body, or if they have none, in the job's own, which has no name.
    for (int number = 1; const Zone& zone : rules.zones) {
        const auto group = std::ranges::find(groups, zone.body, &ZoneGroup::name);
        if (!zone.azimuth && !zone.auto_azimuth) (group == groups.end() ? groups[0] : *group).zones.push_back(number);
        ++number;
    }
    return groups.size() > 1 && makes_separate_stopes(problem.method()) ? groups : std::vector<ZoneGroup>();
}

Problem problem_of(const Problem& whole, const ZoneGroup& group, const Bases& found) {
    Rules rules = whole.rules();
    const auto azimuth = found.find(group.key("azimuth"));
    rules.auto_azimuth = group.is_auto && azimuth == found.end();
    rules.azimuth = group.is_auto && !rules.auto_azimuth ? azimuth->second : group.azimuth;
    for (int number = 1; Zone & zone : rules.zones) {
        zone.fixed_cost = group.has(number++) ? zone.fixed_cost.value_or(rules.fixed_cost) : StopeLimits::closing_cost;
        zone.azimuth.reset();
        zone.auto_azimuth = false;
    }
    if (!group.has(0)) rules.fixed_cost = StopeLimits::closing_cost;
    return whole.under(std::move(rules), whole.method());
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
        if (zone.azimuth || zone.auto_azimuth) {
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
