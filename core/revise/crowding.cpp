#include "core/revise/crowding.h"

#include "core/design/development_tables.h"
#include "core/foundation/geometry/distance.h"
#include "core/problem/access_rules.h"

namespace stopewright::revising {
namespace {

// The first chainage from `start` on at which the centre line is nearer to the solid than the stand-off.
std::optional<double> first_too_near(const Heading& heading, double start, const Mesh& solid, double standoff) {
    constexpr double pitch = 1, allowance = 0.01;
    const Box reach = bounds(solid.points).grown(standoff);
    const std::vector<Vec3> line = part_of(heading, start, infinity);
    double chainage = start;
    for (std::size_t n = 1; n < line.size(); ++n) {
        const Vec3 leg = line[n] - line[n - 1];
        const int steps = 1 + static_cast<int>(length(leg) / pitch);
        for (int step = 0; step <= steps; ++step) {
            const Vec3 point = line[n - 1] + leg * (1.0 * step / steps);
            const auto is_near = [&](const Triangle& triangle) {
                return distance_to(solid.corners(triangle), point) < standoff - allowance;
            };
            if (reach.holds(point) && std::ranges::any_of(solid.triangles, is_near))
                return chainage + length(leg) * step / steps;
        }
        chainage += length(leg);
    }
    return std::nullopt;
}

// Of all that is yet to be driven beyond a place.
double cost_beyond(Chainage place, const Design& design, StandingHeadings standing) {
    const double whole = standing.development_for(design).driving_cost;
    std::vector<double> lengths(standing.headings().size(), infinity);
    lengths[place.heading] = place.metres;
    standing.cut_back(std::move(lengths));
    return whole - standing.development_for(design).driving_cost;
}

}  // namespace

std::map<std::size_t, std::string> stopes_that_give_way(const Design& design, std::vector<std::size_t> new_stopes,
                                                        const StandingHeadings& standing, const Access& rules) {
    std::map<std::size_t, std::string> reasons;
    for (int number = 0; number < std::ssize(standing.headings()); ++number) {
        const Heading& heading = standing.headings()[number];
        const std::optional<double> standoff = standoff_from_stopes(rules, heading.kind);
        if (!standoff || !heading.source.empty()) continue;  // the planner's own lines are used as they are
        const double driven = heading.metres_driven();
        const double start = heading.kind == HeadingKind::decline ? 0 : driven;

        std::vector<std::size_t> too_near;
        double value = 0, first = infinity;
        for (const std::size_t stope : new_stopes) {
            const std::optional<double> chainage =
                first_too_near(heading, start, coordinates(design.stopes[stope].solid), *standoff);
            if (!chainage) continue;
            if (*chainage < driven) {
                reasons[stope] = fmt::format("it is within the stand-off of {}, which is driven", heading.name);
                continue;
            }
            too_near.push_back(stope);
            value += design.stopes[stope].value;
            first = std::min(first, *chainage);
        }
        if (!too_near.empty() && value < cost_beyond({number, first}, design, standing))
            for (const std::size_t stope : too_near)
                reasons[stope] = fmt::format("it is within the stand-off of {}, and is not worth laying that out again",
                                             heading.name);
        std::erase_if(new_stopes, [&](std::size_t stope) { return reasons.contains(stope); });
    }
    return reasons;
}

}  // namespace stopewright::revising
