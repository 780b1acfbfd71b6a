#include "core/methods/access/workings.h"

namespace stopewright::access {

// Headings are followed inwards from `start`, so that each source knows which way it faces.
void Workings::add_sources(std::size_t first_link, int start, JoinedPlan& plan) {
    const std::vector<double> away = graph.distances(std::array{start});
    for (const Link& link : std::span(graph.links).subspan(first_link)) {
        const auto [from, to] =
            away[link.from] < away[link.to] ? std::pair(link.from, link.to) : std::pair(link.to, link.from);
        const Vec3 leg = graph.points[to] - graph.points[from];
        const Kind kind = graph.lines[link.line].kind;
        if (kind == Kind::raise || kind == Kind::attack_ramp || !mine.ground.is_free(graph.points[to], Kind::access))
            continue;
        sources.push_back({to, std::atan2(leg.y, leg.x)});
        plan.open.push_back(to);
    }
    joined.push_back(std::move(plan));
}

void Workings::enter(const Plan& plan) {
    const std::size_t first_link = graph.links.size();
    const int first = graph.append(plan.graph), way_in = first + plan.way_in.value_or(0);
    ways_in.push_back(way_in);
    sources.push_back({way_in});
    for (const Link& link : std::span(graph.links).subspan(first_link))
        if (graph.lines[link.line].status != Heading::Status::designed)
            wanted.insert(wanted.end(), {link.from, link.to});
    JoinedPlan own{&plan, way_in};
    add_sources(first_link, way_in, own);
}

void Workings::join(const Plan& plan, const Gate& gate, int from, std::span<const Vec3> bends) {
    const double leg = 2 * mine.width(), level = plan.body < 0 ? std::round(gate.outside.z) : plan.elevation();
    const std::size_t first_link = graph.links.size();
    const int entry = graph.append(plan.graph) + gate.point;
    for (const Link& link : std::span(graph.links).subspan(first_link))  // the planner's lines go or stay together
        if (graph.lines[link.line].status != Heading::Status::designed)
            needs.insert(needs.end(), {{entry, link.from}, {entry, link.to}});

    const std::size_t first_of_access = graph.links.size();
    int at = entry;
    const int crosscut = graph.add(Line{Kind::crosscut, level}), access = graph.add(Line{Kind::access, level});
    at = graph.extend(at, gate.outside, crosscut);
    for (auto bend = bends.rbegin(); bend != bends.rend(); ++bend) at = graph.extend(at, *bend, access, leg);
    const Vec3 rest = graph.points[from] - graph.points[at];
    if (length(rest) > 1.5 * leg) at = graph.extend(at, graph.points[from] - rest * (leg / length(rest)), access, leg);
    graph.links.push_back({at, from, access});
    graph.add_to(mine.ground.headings, first_of_access);
    JoinedPlan own{&plan, entry};
    add_sources(first_link, from, own);
}

double Workings::cost_of(Kind kind, double tonnes) const {
    return std::max(1e-3, cost_per_metre(mine.rules, {kind})) + haulage(tonnes);
}

std::vector<double> Workings::hauls() const {
    return mine.rules.haulage_cost > 0 ? graph.distances(ways_in) : std::vector<double>(graph.points.size());
}

double tonnes_of(const Mine& mine, const Plan& plan) {
    double sum = 0;
    for (const auto& [target, point] : plan.graph.reached)
        if (!mine.targets[target].is_back) sum += mine.stopes[mine.targets[target].stope].tonnes;
    return sum;
}

double cost_behind(const Workings& workings, const Plan& plan, const Gate& gate) {
    const Mine& mine = workings.mine;
    const double crosscut = length(gate.outside - plan.graph.points[gate.point]);
    if (mine.rules.haulage_cost == 0) return crosscut * workings.cost_of(Kind::crosscut, 0);
    const std::vector<double> away = plan.graph.distances(std::array{gate.point});
    double cost = crosscut * workings.cost_of(Kind::crosscut, tonnes_of(mine, plan));
    for (const auto& [target, point] : plan.graph.reached)
        if (!mine.targets[target].is_back)
            cost += workings.haulage(mine.stopes[mine.targets[target].stope].tonnes * away[point]);
    return cost;
}

}  // namespace stopewright::access
