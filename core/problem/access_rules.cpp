#include "core/problem/access_rules.h"

#include "core/problem/directions.h"
#include "core/problem/frameworks.h"
#include "core/problem/numbers.h"
#include "core/problem/site_builder.h"
#include "core/problem/validation.h"

namespace stopewright {
namespace {

using validating::finite;
using validating::positive;
using validating::within;

constexpr double longest_line = 1e5;  // of the planner's, which is cut into short legs

void valid(const std::string& key, HeadingProfile profile, double standoff, double cost) {
    within(key + ".profile", profile.width, 1, 100);
    within(key + ".profile", profile.height, 1, 100);
    within(key + ".standoff", standoff, profile.width / 2, 1000);
    within(key + ".cost_per_metre", cost, 0, 1e9);
}

void valid(const CentreLine& line) {
    double metres = 0;
    for (std::size_t n = 0; n < line.points.size(); ++n) {
        finite("access.lines", line.points[n]);
        if (n > 0) metres += length(coordinates(line.points[n]) - coordinates(line.points[n - 1]));
    }
    if (metres == 0) refuse("access.lines", "line {} has no length; remove it", line.name);
    if (metres > longest_line)
        refuse("access.lines", "line {} is {:.0f} long; look for a point that is out of place", line.name, metres);
}

double thickness_of_sills(const Method& method, const Lengths& pillar) {
    const Drawn shape = shape_rules_of(method);
    if (!shape.levels || shape.is_flat) return 0;  // a pillar is then between two stopes, like a rib, and no sill
    return std::max(pillar[2], shape.levels->sills.value_or(Planes::Sills()).thickness);
}

}  // namespace

void validate(const Access& access) {
    if (!access.portal && access.lines.empty()) refuse("access", "say where it starts: give a portal, or lines");
    if (access.portal) finite("access.portal", *access.portal);
    if (access.portal_bearing && !access.portal) refuse("access.portal_bearing", "give the portal too");
    within("access.portal_bearing", access.portal_bearing, -360, 360);
    for (const CentreLine& line : access.lines) valid(line);
    within("access.join_within", access.join_within, 0, 100);

    const DeclineRules& decline = access.decline;
    if (decline.gradient > 0.5)
        refuse("access.decline.gradient", "{} is too steep for a fraction; write 1 in 7 as 0.143", decline.gradient);
    within("access.decline.gradient", decline.gradient, 0.01);
    valid("access.decline", decline.profile, decline.standoff, decline.cost_per_metre);
    within("access.decline.radius", decline.radius, 2 * decline.profile.width, 1000);
    within("access.decline.landing", decline.landing, 4, 1000);
    for (const WorldPoint& point : decline.through) finite("access.decline.through", point);
    valid("access.drives", access.drives.profile, access.drives.standoff, access.drives.cost_per_metre);
    within("access.drives.enter", access.drives.enter, 0);
    within("access.drives.attack_ramp_cost_per_metre", access.drives.attack_ramp_cost_per_metre, 0, 1e9);
    for (const auto& [key, stubs] :
         {std::pair("access.stockpile_bays", access.stockpile_bays), {"access.sumps", access.sumps}}) {
        if (!stubs) continue;
        within(std::string(key) + ".length", stubs->length, decline.profile.width, 1000);
        within(std::string(key) + ".spacing", stubs->spacing, 4 * access.drives.profile.width);
    }

    for (std::size_t n = 0; n < access.raises.size(); ++n) {
        const ServiceRaise& raise = access.raises[n];
        const std::string key = fmt::format("access.raises.{}", n);
        positive(key + ".diameter", raise.diameter, access.drives.standoff);
        within(key + ".cost_per_metre", raise.cost_per_metre, 0, 1e9);
        within(key + ".detour", raise.detour, 0);
        if (raise.has_ladderway && raise.use == ServiceRaise::Use::ore_pass)
            refuse(key + ".ladderway", "nobody can climb an ore pass; remove this, and add an escapeway");
        if (raise.at) finite(key + ".at", (*raise.at)[0] + (*raise.at)[1]);
    }
    for (std::size_t n = 0; n < access.avoid.size(); ++n) {
        const std::string key = fmt::format("access.avoid.{}", n);
        if (std::holds_alternative<FieldRegion>(access.avoid[n]) ||
            std::holds_alternative<BelowRegion>(access.avoid[n]))
            refuse(key, "give a box, strings or solids; for a surface to stay beneath, use access.surface");
        validate_exclusion(key, access.avoid[n]);
    }
    for (const WorldMesh& surface : access.surface) validate_mesh("access.surface", surface, false);
    within("access.pillar", access.pillar, 0, 100);
    within("access.cover", access.cover, 0);
    within("access.haulage_cost", access.haulage_cost, 0, 1e6);
    if (!access.ore) return;
    finite("access.ore.cutoff", access.ore->cutoff);
    if (!access.ore->field.empty() && !access.ore->cutoff)
        refuse("access.ore.field", "give the cutoff too, as a grade of {}", access.ore->field);
}

Surroundings surroundings_of(const Problem& problem, const Access& access) {
    constexpr double metres_beyond_the_model = 5000;  // no heading is further above or below it
    const BlockModel& model = problem.site().model();
    Surroundings around;
    if (model.units == Units::feet) around.metre = 1 / 0.3048;
    const Box extent = model.placement.bounds(model.frame).grown(metres_beyond_the_model * around.metre);
    for (const bool is_exclusion : {true, false}) {
        const std::vector<Region>& regions = is_exclusion ? problem.rules().exclude : access.avoid;
        for (std::size_t n = 0; n < regions.size(); ++n) {
            if (std::holds_alternative<FieldRegion>(regions[n])) continue;
            PlacedRegion::Shape shape = shape_in_world(regions[n], extent);
            around.barriers.push_back({fmt::format("{}.{}", is_exclusion ? "stopes.exclude" : "access.avoid", n),
                                       std::move(shape.solids), shape.standoff, is_exclusion});
        }
    }
    for (const WorldMesh& surface : access.surface) around.surface.append(coordinates(surface));
    for (const Region& region : problem.rules().include)
        if (const auto* below = std::get_if<BelowRegion>(&region); below != nullptr && access.surface.empty())
            for (const WorldMesh& surface : below->surfaces) around.surface.append(coordinates(surface));
    return around;
}

Sills sills_of(const Problem& problem) {
    const Rules& rules = problem.rules();
    Sills sills{rules.sill_pillars, thickness_of_sills(problem.method(), rules.pillar)};
    for (const Zone& zone : rules.zones) {
        if (!zone.method) continue;
        const ZoneMethod& own = *zone.method;
        sills.thickness = std::max(sills.thickness, thickness_of_sills(own.method, own.pillar.value_or(rules.pillar)));
    }
    return sills;
}

double steepest_attack_ramp(const Problem& problem) {
    const auto gradient_of = [](const Method& method) {
        const std::optional<CutAndFillMethod> lifts = shape_rules_of(method).cut_and_fill;
        return lifts ? lifts->ramp_gradient : 0;
    };
    double steepest = gradient_of(problem.method());
    for (const Zone& zone : problem.rules().zones)
        if (zone.method) steepest = std::max(steepest, gradient_of(zone.method->method));
    return steepest;
}

double heading_pillar(const Access& access) { return access.pillar.value_or(access.drives.profile.width / 2); }

// A ramp must be able to leave a level, and by the time that it is clear of it, it has fallen by about the second
// figure.
double greatest_step_in_floor(const Access& access) {
    const double until_clear =
        std::max(access.drives.profile.width, access.decline.profile.width) + heading_pillar(access);
    return std::max(0.55 * access.drives.profile.height, 1.5 * access.decline.gradient * until_clear);
}

HeadingProfile profile_of(const Access& access, HeadingKind kind) {
    return kind == HeadingKind::decline ? access.decline.profile : access.drives.profile;
}

std::optional<double> standoff_from_stopes(const Access& access, HeadingKind kind) {
    if (is_in_ore(kind)) return std::nullopt;
    return kind == HeadingKind::decline ? access.decline.standoff : access.drives.standoff;
}

std::optional<double> standoff_from(const Barrier& barrier, const Access& access, HeadingKind kind) {
    const HeadingProfile profile = profile_of(access, kind);
    const double whole_profile = barrier.standoff + std::hypot(profile.width, profile.height) / 2;
    if (!barrier.is_exclusion) return whole_profile;
    if (kind == HeadingKind::decline) return std::max(whole_profile, access.decline.standoff);
    if (access.drives.cross_exclusions.value_or(barrier.standoff == 0)) return std::nullopt;
    return is_in_ore(kind) ? 0 : whole_profile;  // a stope may stand right against an exclusion
}

double least_depth(const Access& access, HeadingKind kind, Vec3 point, double portal_depth, double metre) {
    const double rough_ground = 1 * metre;  // by which a floor may stand above the surface at the portal
    const double whole = access.cover + profile_of(access, kind).height;
    if (!access.portal) return whole;
    const double away = std::hypot(point.x - access.portal->east, point.y - access.portal->north);
    return std::min(whole, portal_depth - rough_ground + away * access.decline.gradient / 2);
}

bool needs_back_reached(const Access& access, double stope_height) {
    return !access.drives.drilled_from_below && stope_height > 2 * access.drives.profile.height + 1e-3;
}

bool has_room_for_two_headings(const Access& access, double stope_height) {
    return stope_height >= 2 * access.drives.profile.height + heading_pillar(access);
}

}  // namespace stopewright
