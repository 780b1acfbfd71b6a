#include "core/methods/access/escapeways.h"

#include <map>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/rounding.h"
#include "core/methods/access/raiser.h"

namespace stopewright::access {
namespace {

struct EscapeLevel {
    JoinedPlan headings;
    std::vector<int> workplaces{};  // the points at which it reaches stopes
    bool has_way_out = false;
    int foot = -1, top = -1;  // of its raise, if that is one of these
};

// From the top down. A level of an earlier design that has a raise already is taken to have its way out.
std::vector<EscapeLevel> levels_to_escape_from(const Workings& workings) {
    const Graph& graph = workings.graph;
    DisjointSets sets(graph.points.size());
    for (const Link& link : graph.links)
        if (const Kind kind = graph.lines[link.line].kind; kind != Kind::decline && kind != Kind::raise)
            sets.join(link.from, link.to);

    std::map<int, EscapeLevel> by_set;
    for (const JoinedPlan& joined : workings.joined) {
        for (const int point : joined.open) {
            const JoinedPlan empty{joined.plan, point, graph.points[point].z};
            by_set.try_emplace(sets.find(point), EscapeLevel{empty}).first->second.headings.open.push_back(point);
        }
    }
    for (const auto& [target, point] : graph.reached)
        if (const auto level = by_set.find(sets.find(point)); level != by_set.end())
            level->second.workplaces.push_back(point);
    for (const Link& link : graph.links) {
        const Line& line = graph.lines[link.line];
        const int foot = graph.points[link.from].z < graph.points[link.to].z ? link.from : link.to;
        const bool is_standing_raise =
            workings.mine.goes_on && line.kind == Kind::raise && line.status != Heading::Status::designed;
        if (const auto level = by_set.find(sets.find(foot)); is_standing_raise && level != by_set.end())
            level->second.has_way_out = true;
    }

    std::vector<EscapeLevel> levels;
    for (auto& [set, level] : by_set) {
        if (!level.workplaces.empty()) level.headings.entry = level.workplaces[0];
        if (!level.workplaces.empty() || level.has_way_out) levels.push_back(std::move(level));
    }
    std::ranges::stable_sort(levels, std::greater(),
                             [](const EscapeLevel& level) { return without_noise(level.headings.elevation); });
    return levels;
}

// Roughly the metres of raise and of heading that it would take to join them.
double metres_between(const Graph& graph, const JoinedPlan& lower, const JoinedPlan& upper) {
    double in_plan = infinity;
    for (const int one : lower.open)
        for (const int other : upper.open)
            in_plan = std::min(in_plan, plan_length(graph.points[one] - graph.points[other]));
    return without_noise(upper.elevation - lower.elevation + in_plan);
}

// The likeliest few, the best first.
std::vector<EscapeLevel*> levels_to_climb_to(const Workings& workings, const EscapeLevel& from,
                                             std::vector<EscapeLevel>& levels) {
    constexpr std::size_t most_tries = 4;
    std::multimap<double, EscapeLevel*> by_metres;
    for (EscapeLevel& upper : levels)
        if (upper.has_way_out &&
            upper.headings.elevation > from.headings.elevation + 2 * workings.mine.rules.drives.profile.height)
            by_metres.emplace(metres_between(workings.graph, from.headings, upper.headings), &upper);
    std::vector<EscapeLevel*> found;
    for (const auto& entry : by_metres)
        if (found.size() < most_tries) found.push_back(entry.second);
    return found;
}

}  // namespace

void add_escapeways(Workings& workings, int number) {
    std::vector<EscapeLevel> levels = levels_to_escape_from(workings);
    for (EscapeLevel& level : levels) {
        if (level.has_way_out) continue;
        std::vector<JoinedPlan*> stack;
        for (EscapeLevel& other : levels)
            if (other.headings.plan->body == level.headings.plan->body) stack.push_back(&other.headings);
        Raiser raiser(workings, number, stack, Raiser::Starts::on_the_level_alone);

        std::optional<int> top;
        for (EscapeLevel* upper : levels_to_climb_to(workings, level, levels)) {
            raiser.last_foot = upper->foot;
            top = raiser.add(level.headings, &upper->headings);
            if (top && upper->top >= 0) workings.raises.emplace_back(*top, upper->top);
            if (top) break;
        }
        raiser.last_foot = top ? raiser.last_foot : -1;
        const bool has_rock_over = raiser.has_rock_over(level.headings);
        if (!top && has_rock_over) top = raiser.add(level.headings, nullptr);

        // With no surface known over it, the highest level is as far as the raises can lead.
        level.has_way_out = top || !has_rock_over;
        if (!top) continue;
        level.foot = raiser.last_foot;
        level.top = *top;
        for (const int point : std::span(level.workplaces).subspan(1)) workings.raises.emplace_back(point, *top);
    }
}

}  // namespace stopewright::access
