#include "core/methods/access/network.h"

#include <numeric>

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/methods/access/entries.h"
#include "core/methods/access/joining.h"
#include "core/methods/access/own_lines.h"
#include "core/methods/access/stubs.h"

namespace stopewright::access {
namespace {

HeadingTree rooted(const Workings& workings) {
    const Graph& graph = workings.graph;
    const std::vector<std::vector<int>> links = graph.links_at();
    HeadingTree network;
    network.lines = graph.lines;
    std::vector<int> node_of(graph.points.size(), -1), points;
    for (const int way_in : workings.ways_in) {
        node_of[way_in] = static_cast<int>(points.size());
        points.push_back(way_in);
        network.nodes.push_back({graph.points[way_in]});
    }
    for (int parent = 0; parent < std::ssize(points); ++parent) {
        for (const int n : links[points[parent]]) {
            const Link& link = graph.links[n];
            const int point = link.from + link.to - points[parent];
            if (node_of[point] >= 0) continue;
            node_of[point] = static_cast<int>(points.size());
            points.push_back(point);
            const double metres = length(graph.points[point] - network.nodes[parent].at);
            network.nodes.push_back(
                {graph.points[point], parent, link.line, metres, network.nodes[parent].haul + metres, link.forced});
        }
    }
    for (const int point : workings.wanted) network.nodes[node_of[point]].is_wanted = true;
    for (const auto& [from, to] : workings.needs)
        if (links[to].size() == 1) network.nodes[node_of[from]].needs.push_back(node_of[to]);
    for (const auto& [from, to] : workings.raises) network.nodes[node_of[from]].raises.push_back(node_of[to]);
    network.ends.assign(workings.mine.stopes.size(), {-1, -1});
    for (const auto& [number, point] : graph.reached) {
        const Target& target = workings.mine.targets[number];
        network.ends[target.stope][target.is_back ? 1 : 0] = node_of[point];
    }
    return network;
}

// Says which of the planner's lines do not hang together with a way in, and what became of them.
void note_own_lines(const Ground& ground, std::span<const Plan> plans, std::span<const std::string> obstacles,
                    std::vector<std::string>& notes) {
    constexpr std::size_t most_named = 6;
    std::array<std::vector<std::string>, 2> sets;
    for (std::size_t n = 0; n < plans.size(); ++n) {
        const Graph& graph = plans[n].graph;
        if (plans[n].body >= 0 || plans[n].way_in) continue;
        const auto others =
            std::ranges::count_if(graph.lines,
                                  [](const Line& line) { return line.status != Heading::Status::designed; }) -
            1;
        sets[obstacles[n].empty() ? 1 : 0].push_back(
            fmt::format("{} at {}{}", graph.lines[0].source, ground.in_words(graph.points[0]),
                        others > 0 ? fmt::format(" with {} more", others) : ""));
    }
    for (const bool is_joined : {true, false}) {
        std::vector<std::string>& names = sets[is_joined ? 1 : 0];
        const std::size_t count = names.size();
        names.resize(std::min(count, most_named));
        if (count > most_named) names.push_back(fmt::format("and {} other sets", count - most_named));
        if (count > 0)
            notes.push_back(fmt::format("Lines that are not connected to a way in, {}: {}.",
                                        is_joined ? "and that are joined, and kept if stopes use them"
                                                  : "and that are out of reach, are left out",
                                        joined(names, "; ")));
    }
}

void note_ways_in(const Workings& workings, std::vector<std::string>& notes) {
    constexpr std::size_t most_named = 10;
    if (workings.mine.rules.portal) return;
    std::vector<std::string> places;
    for (const int point : std::span(workings.ways_in).first(std::min(most_named, workings.ways_in.size())))
        places.push_back(workings.mine.ground.in_words(workings.graph.points[point]));
    notes.push_back(
        workings.ways_in.size() == 1
            ? fmt::format("With no portal, the way in is at {}.", places[0])
            : fmt::format("With no portal, each of {} separate sets of mined lines is taken for a way in, first at {}.",
                          workings.ways_in.size(), joined(places)));
}

// Whichever are laid out first have the best places, and the others must go round them.
enum class First { levels, entries };

Targets targets_of_open_stopes(const Mine& mine, Targets targets) {
    std::erase_if(targets, [&](int target) { return mine.district_of(target) >= 0; });
    return targets;
}

// Returns the targets in lifts and rooms that have no way in.
Targets add_plans(Mine& mine, const Targets& wanted, Sides sides, First first, Caution caution,
                  std::vector<Plan>& plans) {
    Targets entered = wanted, unreached;
    std::erase_if(entered, [&](int target) { return mine.district_of(target) < 0; });
    if (first == First::entries) unreached = add_entry_plans(mine, entered, plans);

    int bodies = 0;
    for (const Plan& plan : plans) bodies = std::max(bodies, plan.body + 1);
    for (Plan& plan : plans_for(mine, targets_of_open_stopes(mine, wanted), sides, caution)) {
        plan.body += bodies;
        plans.push_back(std::move(plan));
    }
    if (first == First::levels) unreached = add_entry_plans(mine, entered, plans);
    share_bodies_with_entries(mine, plans);
    return unreached;
}

HeadingTree lay_out_on(Sides sides, First first, Mine& mine, Caution caution, const Watch& watch) {
    mine.ground.headings.clear();
    Targets wanted(mine.targets.size());
    std::iota(wanted.begin(), wanted.end(), 0);
    std::vector<Plan> plans = own_plans(mine, wanted);
    if (plans.empty()) refuse("access.lines", "none of these has any length; give a portal");
    const Targets without_entry = add_plans(mine, wanted, sides, first, caution, plans);
    Workings workings(mine, watch);
    const std::vector<std::string> obstacles = join_plans(workings, plans);
    std::vector<std::string> on_raises = add_raises(workings);
    std::ranges::move(add_stubs(workings), std::back_inserter(on_raises));

    HeadingTree network = rooted(workings);
    for (const Void& stope : mine.stopes)
        network.obstacles.emplace_back(stope.needs_access ? "" : "it needs no access");
    for (const int target : without_entry)
        network.obstacles[mine.targets[target].stope] =
            "no straight way in to it is clear of the other stopes and headings, and starts at the stand-off "
            "(access.drives.standoff)";
    for (std::size_t n = 0; n < plans.size(); ++n)
        for (const auto& [target, point] : plans[n].graph.reached)
            if (!obstacles[n].empty()) network.obstacles[mine.targets[target].stope] = obstacles[n];
    for (std::size_t n = 0; n < plans.size(); ++n) {
        const auto is_near_a_heading = [&](Vec3 point) {
            return mine.ground.headings.room(point, Kind::crosscut, infinity, 0) < 2 * mine.width();
        };
        if (!obstacles[n].empty() && plans[n].body >= 0 &&
            std::ranges::any_of(plans[n].graph.points, is_near_a_heading))
            network.is_hemmed_in = true;
    }
    note_ways_in(workings, network.notes);
    note_own_lines(mine.ground, plans, obstacles, network.notes);
    network.notes.insert(network.notes.end(), on_raises.begin(), on_raises.end());
    return network;
}

// With the value of the stopes that it does not reach.
double cost_of(const Mine& mine, const HeadingTree& network) {
    double cost = 0;
    const auto rate = [&](const Line& line) { return std::max(1e-3, cost_per_metre(mine.rules, line)); };
    for (const Node& node : network.nodes) {
        if (node.parent < 0) continue;
        const Line& line = network.lines[node.line];
        cost += node.metres * rate(line);
        if (line.raise >= 0) cost += astray(mine.rules.raises[line.raise], node.at) * rate({Kind::access});
    }
    for (std::size_t n = 0; n < mine.stopes.size(); ++n)
        cost += network.obstacles[n].empty()
                    ? haulage_cost(mine.rules, mine.stopes[n].tonnes * network.nodes[network.ends[n][0]].haul)
                    : std::abs(mine.stopes[n].value);
    return cost;
}

}  // namespace

HeadingTree lay_out(Mine& mine, Caution caution, const Watch& watch) {
    Targets all(mine.targets.size());
    std::iota(all.begin(), all.end(), 0);
    const Targets of_open_stopes = targets_of_open_stopes(mine, all);
    const auto has_free_side = [&](const Targets& body) { return given_side(mine, body) == 0; };
    std::vector<std::pair<Sides, First>> others;
    if (std::ranges::any_of(bodies_of(mine, of_open_stopes), has_free_side))
        others.emplace_back(Sides::other, First::levels);
    if (!of_open_stopes.empty() && of_open_stopes.size() < all.size())
        others.emplace_back(Sides::shorter, First::entries);

    const Stopwatch clock;
    HeadingTree best = lay_out_on(Sides::shorter, First::levels, mine, caution, watch);
    const double seconds_for_one = clock.seconds();
    for (const auto& [sides, first] : others) {
        if (watch.sparing(seconds_for_one).expired()) break;
        HeadingTree other = lay_out_on(sides, first, mine, caution, watch);
        if (cost_of(mine, other) < cost_of(mine, best)) best = std::move(other);
    }
    return best;
}

}  // namespace stopewright::access
