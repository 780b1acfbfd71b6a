// Each stope's own limits, the hydraulic radii of its faces, and how its corners lie beside a structure.
#include <map>

#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

double mean_over(const Site& site, const Column& field, double otherwise, std::span<const Share> shares) {
    constexpr double some_rock = 1e-2;
    double volume = 0, sum = 0;
    for (const auto& [row, part] : shares) {
        if (!site.could_pay(row)) continue;
        volume += part;
        sum += part * (is_absent(field[row]) ? otherwise : field[row]);
    }
    return volume < some_rock ? otherwise : sum / volume;
}

// The triangles that look one way.
struct Panel {
    std::vector<Face> faces;

    double upward() const {
        double sum = 0;
        for (const auto& [a, b, c] : faces) sum += cross(b - a, c - a).z / 2;
        return sum;
    }

    double radius() const {
        std::vector<std::pair<Vec3, Vec3>> edges;
        double area = 0, perimeter = 0;
        for (const auto& [a, b, c] : faces) {
            area += length(cross(b - a, c - a)) / 2;
            edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
        }
        std::ranges::sort(edges);
        for (const auto& [from, to] : edges)
            if (!std::ranges::binary_search(edges, std::pair(to, from))) perimeter += length(to - from);
        return faces.empty() ? 0 : area / perimeter;
    }
};

}  // namespace

void find_limits(Inspection& in) {
    const LocalLimits given = local_limits_of(in.problem, in.shape);
    std::vector<Body> grounds;
    for (Subject& stope : in.stopes) {
        stope.limits = given.by_zone[stope.zone];
        // A skin that a neighbour may take has no say.
        if (given.has_fields())
            grounds.push_back(
                in_model_axes(in.site, in.skins_may_meet() ? box_mesh(stope.as_designed().box()) : stope.mesh));
    }
    if (grounds.empty()) return;
    const std::vector<std::vector<Share>> shares = shares_of_rows(in.site, grounds);
    for (std::size_t n = 0; n < in.stopes.size(); ++n) {
        for (int name = 0; name < limit::count; ++name) {
            if (given.fields[name] == nullptr) continue;
            double& own = in.stopes[n].limits[name];
            // A drawn box does not say which part of it is skin.
            const bool is_known = !in.stopes[n].is_drawn || !in.skins_may_meet();
            own = is_known ? mean_over(in.site, *given.fields[name], own, shares[n]) : infinity;
        }
    }
}

void check_radii(Inspection& in, const Subject& stope) {
    const auto [strike, across, up] = in.axes;
    const ShapeLimits& limits = stope.limits;
    if (*std::min_element(limits.begin() + limit::hangingwall_radius, limits.end()) == infinity) return;
    std::map<std::pair<int, bool>, Panel> panels;  // by axis, and whether it looks along it
    for (const Face& face : stope.solid.faces()) {
        const Vec3 normal = unit_normal(face);
        int axis = std::abs(normal[strike]) > std::abs(normal[up]) ? strike : up;
        if (std::abs(normal[across]) > stope.least_wall_tilt) axis = across;
        panels[{axis, normal[axis] > 0}].faces.push_back(face);
    }
    const auto hold = [&](int axis, bool is_high, limit::Name name, const char* words) {
        if (const double radius = panels[{axis, is_high}].radius(); radius > limits[name] + slack)
            in.add(stope, "max_hydraulic_radius", "that of {} is {:.4g}, and may be {:.4g}", words, radius,
                   limits[name]);
    };
    const double lean = panels[{across, true}].upward() - panels[{across, false}].upward();
    const bool far_hangs =
        std::abs(lean) < slack * stope.solid.box().size()[strike] ? in.rules.dilution.hangingwall_is_far : lean > 0;
    hold(across, far_hangs, limit::hangingwall_radius, "its hangingwall");
    hold(across, !far_hangs, limit::footwall_radius, "its footwall");
    hold(2, true, limit::back_radius, "its back");
    for (const bool is_high : {false, true}) {
        hold(strike, is_high, limit::end_radius, "an end");
        if (across == 2) hold(up, is_high, limit::end_radius, "a side");
    }
}

void check_structure(Inspection& in) {
    const Structure& given = *in.shape.shaping.structure;
    const Body structure(structure_of(in.problem, given));
    const int across = in.axes.across;
    in_parallel(in.stopes.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        if (stope.is_drive) return;
        for (const Vec3& corner : stope.mesh.points) {
            const auto has_corner_on = [&](const Crossing& crossing) {
                Vec3 there = corner;
                there[across] = crossing.at;
                return std::ranges::any_of(stope.mesh.points,
                                           [&](Vec3 other) { return length(other - there) < 2 * slack; });
            };
            const std::vector<Crossing> found = crossings(structure, corner, across);
            const auto apart = [&](const Crossing& crossing) { return std::abs(crossing.at - corner[across]); };
            if (std::ranges::any_of(found, [&](const Crossing& crossing) { return apart(crossing) < 2 * slack; }))
                continue;
            for (const Crossing& crossing : found)
                if (apart(crossing) < given.distance - slack && !has_corner_on(crossing))
                    in.add(stope, "structure", "a corner is {:.4g} from it, and must be on it or {:g} away",
                           apart(crossing), given.distance);
        }
    });
}

}  // namespace stopewright::checking
