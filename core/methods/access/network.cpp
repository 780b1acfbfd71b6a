#include "core/methods/access/network.h"

#include <numeric>

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/methods/access/joining.h"
#include "core/methods/access/own_lines.h"

namespace stopewright::access {
namespace {

Network rooted(const Workings& workings) {
    const Graph& graph = workings.graph;
    const std::vector<std::vector<int>> links = graph.links_at();
    Network network;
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
void note_own_lines(std::span<const Plan> plans, std::span<const std::string> obstacles,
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
            fmt::format("{} at {}{}", graph.lines[0].source, in_words(graph.points[0]),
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
        places.push_back(in_words(workings.graph.points[point]));
    notes.push_back(
        workings.ways_in.size() == 1
            ? fmt::format("With no portal, the way in is at {}.", places[0])
            : fmt::format("With no portal, each of {} separate sets of mined lines is taken for a way in, first at {}.",
                          workings.ways_in.size(), joined(places)));
}

// `plans` are the planner's own.
Network lay_out_on(const Mine& mine, std::vector<Plan> plans, const Targets& wanted, Sides sides, std::uint64_t seed) {
    std::ranges::move(plans_for(mine, wanted, sides), std::back_inserter(plans));
    Workings workings(mine);
    const std::vector<std::string> obstacles = join_plans(workings, plans, seed);
    const std::vector<std::string> on_raises = add_raises(workings);

    Network network = rooted(workings);
    network.obstacles.resize(mine.stopes.size());
    for (std::size_t n = 0; n < plans.size(); ++n)
        for (const auto& [target, point] : plans[n].graph.reached)
            if (!obstacles[n].empty()) network.obstacles[mine.targets[target].stope] = obstacles[n];
    note_ways_in(workings, network.notes);
    note_own_lines(plans, obstacles, network.notes);
    network.notes.insert(network.notes.end(), on_raises.begin(), on_raises.end());
    return network;
}

// With the value of the stopes that it does not reach.
double cost_of(const Mine& mine, const Network& network) {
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

Network lay_out(const Mine& mine, std::uint64_t seed) {
    Targets wanted(mine.targets.size());
    std::iota(wanted.begin(), wanted.end(), 0);
    const std::vector<Plan> own = own_plans(mine, wanted);
    if (own.empty()) refuse("access.lines", "none of these has any length; give a portal");
    Network first = lay_out_on(mine, own, wanted, Sides::shorter, seed);
    if (std::ranges::all_of(bodies_of(mine, wanted), [&](const Targets& body) { return given_side(mine, body) != 0; }))
        return first;
    Network second = lay_out_on(mine, own, wanted, Sides::other, seed);
    return std::move(cost_of(mine, second) < cost_of(mine, first) ? second : first);
}

}  // namespace stopewright::access
