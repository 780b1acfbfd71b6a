// Which levels each line of raises serves.
#include <fmt/core.h>

#include <deque>
#include <set>

#include "core/methods/access/escapeways.h"
#include "core/methods/access/raiser.h"

namespace stopewright::access {
namespace {

// The points of the earlier design that a heading to a raise could start from, by their levels.
std::map<double, std::vector<int>> open_points_of_standing_levels(const Workings& workings) {
    std::set<int> open;
    for (const JoinedPlan& joined : workings.joined)
        if (joined.plan->body < 0) open.insert(joined.open.begin(), joined.open.end());
    std::map<double, std::vector<int>> by_level;
    for (const Link& link : workings.graph.links) {
        const Line& line = workings.graph.lines[link.line];
        if (line.level && open.contains(link.to)) by_level[*line.level].push_back(link.to);
    }
    return by_level;
}

// Adds the earlier design's levels to each body that has new plans, as far as they lie near it. `plans` holds what
// they point to.
void join_standing_levels(Workings& workings, std::deque<Plan>& plans) {
    const Graph& graph = workings.graph;
    const Mine& mine = workings.mine;
    const auto has_raise_from = [&](double level) {
        return std::ranges::any_of(graph.links, [&](const Link& link) {
            const double foot = std::min(graph.points[link.from].z, graph.points[link.to].z);
            return graph.lines[link.line].kind == Kind::raise && std::abs(foot - level) < mine.same_level();
        });
    };
    std::map<int, std::pair<Box, Vec3>> bodies;  // the box around each one's new headings, and its strike
    for (const JoinedPlan& joined : workings.joined) {
        if (joined.plan->body < 0) continue;
        bodies[joined.plan->body].first.add(bounds(joined.plan->graph.points));
        bodies[joined.plan->body].second = joined.plan->strike;
    }
    for (const auto& [level, points] : open_points_of_standing_levels(workings)) {
        const auto standing =
            has_raise_from(level) ? JoinedPlan::Standing::with_a_raise : JoinedPlan::Standing::without_a_raise;
        for (const auto& [number, body] : bodies) {
            const Box around = body.first.grown(6 * mine.gap());
            std::vector<int> near;
            std::ranges::copy_if(points, std::back_inserter(near),
                                 [&](int n) { return around.holds(graph.points[n]); });
            if (near.empty()) continue;
            plans.push_back({.graph = {}, .strike = body.second, .body = number});
            workings.joined.push_back({&plans.back(), near[0], level, near, standing});
        }
    }
}

// The largest plan at each elevation of each body, from the top down.
std::vector<std::vector<JoinedPlan*>> stacks_of(Workings& workings) {
    std::map<int, std::vector<JoinedPlan*>> by_body;
    for (JoinedPlan& joined : workings.joined)
        if (joined.plan->body >= 0 && !joined.open.empty()) by_body[joined.plan->body].push_back(&joined);
    std::vector<std::vector<JoinedPlan*>> stacks;
    for (auto& [body, plans] : by_body) {
        std::ranges::stable_sort(plans, std::greater(), [](const JoinedPlan* p) {
            return std::pair(p->standing, p->plan->graph.reached.size());
        });
        std::vector<JoinedPlan*>& stack = stacks.emplace_back();
        for (JoinedPlan* plan : plans) {
            const auto is_level = [&](const JoinedPlan* other) {
                return std::abs(other->elevation - plan->elevation) < 2 * workings.mine.rules.drives.profile.height;
            };
            if (std::ranges::none_of(stack, is_level)) stack.push_back(plan);
        }
        std::ranges::stable_sort(stack, std::greater(), [](const JoinedPlan* p) { return p->elevation; });
    }
    return stacks;
}

}  // namespace

std::vector<std::string> add_raises(Workings& workings) {
    std::vector<std::string> notes;
    std::deque<Plan> standing_levels;
    if (workings.mine.goes_on) join_standing_levels(workings, standing_levels);
    const auto is_new = [](const JoinedPlan* level) { return level->standing == JoinedPlan::Standing::no; };
    for (int number = 0; number < std::ssize(workings.mine.rules.raises); ++number) {
        if (workings.mine.rules.raises[number].is_way_out()) {
            add_escapeways(workings, number);
            continue;
        }
        const bool is_for_air = workings.mine.rules.raises[number].use == ServiceRaise::Use::ventilation;
        const std::string name =
            fmt::format("{} (access.raises.{})", is_for_air ? "ventilation raise" : "ore pass", number);
        for (const std::vector<JoinedPlan*>& stack : stacks_of(workings)) {
            Raiser raiser(workings, number, stack, Raiser::Starts::on_any_plan_beside_it);
            const bool goes_up = is_for_air && raiser.has_rock_over(*stack[0]);
            if (is_for_air && !goes_up && is_new(stack[0]))
                notes.push_back(
                    fmt::format("The {} ends on the level at {:g}, since the way in is no higher; give access.surface "
                                "to take it on up.",
                                name, stack[0]->elevation));
            int above = -1;
            for (std::size_t n = goes_up ? 0 : 1; n < stack.size(); ++n) {
                if (!is_new(stack[n])) {
                    above = raiser.last_foot = -1;
                    continue;
                }
                const int top = raiser.add(*stack[n], n > 0 ? stack[n - 1] : nullptr).value_or(-1);
                if (top >= 0 && above >= 0 && is_for_air) workings.raises.emplace_back(top, above);
                above = top;
                if (top < 0)
                    notes.push_back(
                        fmt::format("There is no {} up from the level at {:g}: no clear place can be reached in a "
                                    "straight line from both levels.",
                                    name, stack[n]->elevation));
            }
            if (raiser.farthest_from_wish > pillar_of(workings.mine.rules))
                notes.push_back(
                    fmt::format("The {} is up to {:.0f} from where it is wanted, to keep clear of stopes and headings.",
                                name, raiser.farthest_from_wish));
        }
    }
    std::erase_if(workings.joined, [&](const JoinedPlan& level) { return !is_new(&level); });
    return notes;
}

}  // namespace stopewright::access
