#include "core/check/egress.h"

#include <map>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/axes.h"
#include "core/problem/access_rules.h"

namespace stopewright::checking {
namespace {

bool is_lateral(const Heading& heading) {
    return heading.kind != HeadingKind::decline && heading.kind != HeadingKind::raise;
}

// A raise of the planner's own may be an ore pass, for all that is known of it.
bool can_be_climbed(const Heading& heading, const Access& rules) {
    const auto is_of_it = [&](const ServiceRaise& line) {
        return line.is_way_out() && heading.name.starts_with(stem_of_name(line.use));
    };
    return heading.kind == HeadingKind::raise && std::ranges::any_of(rules.raises, is_of_it);
}

bool has_end_at(const Heading& heading, WorldPoint point) {
    constexpr double same_point = 0.05;
    const auto is_there = [&](WorldPoint end) { return length(coordinates(end) - coordinates(point)) < same_point; };
    return is_there(heading.points.front()) || is_there(heading.points.back());
}

}  // namespace

std::vector<WorkingLevel> working_levels_of(const Design& design, const Development& development, const Access& rules) {
    const std::vector<Heading>& headings = development.headings;
    const std::size_t surface = headings.size();
    DisjointSets levels(headings.size() + 1);
    for (std::size_t n = 0; n < headings.size(); ++n)
        if (const int parent = headings[n].parent;
            parent >= 0 && is_lateral(headings[n]) && is_lateral(headings[parent]))
            levels.join(n, parent);

    // Two that leave the decline at one place lead into each other across it.
    for (std::size_t one = 0; one < headings.size(); ++one)
        for (std::size_t other = 0; other < one && is_lateral(headings[one]); ++other)
            if (is_lateral(headings[other]) && has_end_at(headings[other], headings[one].points[0]))
                levels.join(one, other);

    // A raise that meets no heading at its top has come out at the surface.
    DisjointSets on_foot = levels;
    for (std::size_t raise = 0; raise < headings.size(); ++raise) {
        if (!can_be_climbed(headings[raise], rules)) continue;
        const std::vector<WorldPoint>& points = headings[raise].points;
        const auto [foot, top] = std::ranges::minmax(points, {}, &WorldPoint::elevation);
        bool meets_a_level_at_its_top = false;
        for (std::size_t other = 0; other < headings.size(); ++other) {
            if (!is_lateral(headings[other])) continue;
            const bool is_at_top = has_end_at(headings[other], top);
            if (is_at_top || has_end_at(headings[other], foot)) on_foot.join(raise, other);
            meets_a_level_at_its_top = meets_a_level_at_its_top || is_at_top;
        }
        if (!meets_a_level_at_its_top) on_foot.join(raise, surface);
    }

    std::map<int, WorkingLevel> by_first_heading;
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        if (design.stopes[n].status == Stope::Status::mined) continue;
        const Reach& reach = development.reaches[n];
        for (const Chainage place : {reach.floor, reach.back.value_or(reach.floor)}) {
            const int first = levels.find(place.heading);
            by_first_heading[first] = {first, headings[first].points[0].elevation,
                                       on_foot.find(first) == on_foot.find(surface)};
        }
    }
    std::vector<WorkingLevel> found;
    for (const auto& entry : by_first_heading) found.push_back(entry.second);
    std::ranges::stable_sort(found, std::greater(), &WorkingLevel::elevation);
    return found;
}

}  // namespace stopewright::checking
