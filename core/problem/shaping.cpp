#include "core/problem/shaping.h"

namespace stopewright {
namespace {

void put_radii(const Radii& given, ShapeLimits& limits) {
    for (int name = limit::hangingwall_radius;
         const auto& radius : {given.hangingwall, given.footwall, given.back, given.ends}) {
        limits[name] = radius.value_or(limits[name]);
        ++name;
    }
}

// Only paying rock has a say, so the rest may hold anything.
void refuse_bad_values(const Site& site, const LocalLimits& local, int name) {
    const bool is_dip = name == limit::footwall_dip || name == limit::hangingwall_dip;
    const char* meaning = is_dip ? "a dip, from 5 to 90" : name <= limit::most_width ? "a width" : "a hydraulic radius";
    const Interval allowed = is_dip ? Interval{5, 90} : Interval{0.01, 1e4};
    const Column& field = *local.fields[name];
    for (std::size_t row = 0; row < site.rows(); ++row) {
        if (!site.could_pay(row)) continue;
        if (field[row] < allowed.low || field[row] > allowed.high)
            throw InputError("{}: {} is {}, which cannot be {}; if that marks an absent value, list it in model.absent",
                             site.model().table.place(row), field.name, field[row], meaning);
        if (is_absent(field[row]) && local.by_zone[0][name] == infinity)
            throw InputError("{}: {} is absent in rock that pays; give a number beside the field, for such rock",
                             site.model().table.place(row), field.name);
    }
}

void refuse_crossed_widths(const Site& site, const LocalLimits& local) {
    if (local.fields[limit::least_width] == nullptr && local.fields[limit::most_width] == nullptr) return;
    for (std::size_t row = 0; row < site.rows(); ++row) {
        FieldSums sums{};
        local.add(site, row, 1, sums);
        const ShapeLimits own = local.of(0, sums);
        bool has_room = false;
        for (int zone = 0; zone < std::ssize(site.zones); ++zone) {
            const ShapeLimits limits = local.of(zone, sums);
            has_room = has_room || limits[limit::least_width] <= limits[limit::most_width];
        }
        if (!has_room)
            throw InputError(
                "{}: the least width here, {:g}, is above the greatest, {:g}; correct the field, or stopes.width",
                site.model().table.place(row), own[limit::least_width], own[limit::most_width]);
    }
}

// The string as it is seen across strike.
Profile profile_of(const Problem& problem, const std::vector<WorldPoint>& string) {
    constexpr double steepest = 0.5;
    const int strike = static_cast<int>(problem.rules().strike_axis);
    Profile floor;
    for (const WorldPoint& point : string) {
        const Vec3 placed = problem.site().framework.to_world.inverse()(point);
        floor.points.push_back({placed[strike], placed.z});
    }
    if (floor.points.front()[0] > floor.points.back()[0]) std::ranges::reverse(floor.points);
    for (std::size_t n = 1; n < floor.points.size(); ++n) {
        const double run = floor.points[n][0] - floor.points[n - 1][0],
                     rise = floor.points[n][1] - floor.points[n - 1][1];
        if (std::abs(rise) > steepest * run + 1e-3 || run < -1e-3)
            refuse("stopes.gradient.strings",
                   "the string that starts at ({:.2f}, {:.2f}, {:.2f}) turns back along strike, or is steeper than 1 "
                   "in 2; "
                   "draw each floor as one open string from end to end",
                   string[0].east, string[0].north, string[0].elevation);
        floor.points[n][0] = std::max(floor.points[n][0], floor.points[n - 1][0]);
    }
    return floor;
}

}  // namespace

LocalLimits local_limits_of(const Problem& problem, const Drawn& shape) {
    const Rules& rules = problem.rules();
    const Range width = shape.width.value_or(Range{0, infinity});
    const Dips dips = shape.min_dip.value_or(Dips{0, 0});
    ShapeLimits usual{width.min, dips.footwall, dips.hangingwall, width.max, infinity, infinity, infinity, infinity};
    put_radii(rules.max_hydraulic_radius, usual);
    LocalLimits local{{usual}};
    for (const Zone& zone : rules.zones) {
        ShapeLimits& own = local.by_zone.emplace_back(usual);
        put_radii(zone.max_hydraulic_radius, own);
        if (zone.width && shape.width)
            std::tie(own[limit::least_width], own[limit::most_width]) = std::pair(zone.width->min, zone.width->max);
    }
    const Shaping& shaping = shape.shaping;
    const RadiusFields& radii = rules.radius_fields;
    const std::array names{shaping.min_width_field,
                           shaping.footwall_dip_field,
                           shaping.hangingwall_dip_field,
                           shaping.max_width_field,
                           radii.hangingwall,
                           radii.footwall,
                           radii.back,
                           radii.ends};
    for (int name = 0; name < limit::count; ++name) {
        if (names[name].empty()) continue;
        local.fields[name] = &problem.site().field(names[name]);
        refuse_bad_values(problem.site(), local, name);
    }
    refuse_crossed_widths(problem.site(), local);
    return local;
}

std::optional<Grading> grading_of(const Problem& problem, const Drawn& shape) {
    if (!shape.shaping.gradient) return std::nullopt;
    const Gradient& given = *shape.shaping.gradient;
    const Framework& framework = problem.site().framework;
    const Rules& rules = problem.rules();
    const int strike = static_cast<int>(rules.strike_axis);
    if (!framework.to_world.is_upright())
        refuse("stopes.gradient", "this needs an upright framework, and the model is tilted; give stopes.azimuth");
    if (!given.strings.empty() && problem.site().skins.has_rim())
        refuse("stopes.dilution",
               "a level on strings changes its height along strike, so no one stope is that level less even skins on "
               "its floor, back and ends; give skins only on the walls, or a gradient with one grade");
    Grading grading{given.grade, given.at.value_or(framework.origin[strike]), {}, {}, rules.pillar[2]};
    for (const std::vector<WorldPoint>& string : given.strings) grading.floors.push_back(profile_of(problem, string));
    const auto at_middle = [&](const Profile& floor) { return floor.at(framework.bounds().centre()[strike]); };
    std::ranges::stable_sort(grading.floors, {}, at_middle);
    std::ranges::transform(grading.floors, std::back_inserter(grading.named), at_middle);
    for (std::size_t n = 1; n < grading.floors.size(); ++n) {
        constexpr double least_height = 0.1;
        const Profile &below = grading.floors[n - 1], &above = grading.floors[n];
        for (const Profile* floor : {&below, &above})
            for (const auto& [along, height] : floor->points)
                if (above.at(along) - below.at(along) < grading.pillar + least_height)
                    refuse(
                        "stopes.gradient.strings",
                        "two floors cross, or leave no room beside the pillar, at {:.7g} along {} and {:.7g} up; give "
                        "one string for each floor, and part them",
                        along, "XY"[strike], height);
    }
    return grading;
}

Mesh structure_of(const Problem& problem, const Structure& structure) {
    const Framework& framework = problem.site().framework;
    Mesh all;
    for (const WorldMesh& surface : structure.surfaces) all.append(placed(surface, framework.to_world.inverse()));
    if (!overlap(bounds(all.points).grown(structure.distance), framework.bounds()))
        refuse("stopes.structure", "it lies wholly outside the model; check its coordinates");
    return all;
}

}  // namespace stopewright
