#include "core/methods/access/plans.h"

#include <numeric>

#include "core/foundation/base/parallel.h"

namespace stopewright::access {
namespace {

using Style = DriveRules::Style;
using Side = DriveRules::Side;

constexpr double spare_at_gate = 0.05;

// The end of the shortest level crosscut that way which comes out to the stand-off.
std::optional<Vec3> way_out(const Mine& mine, Vec3 from, Vec3 direction) {
    const double longest = 12 * mine.gap(), wanted = Ground::margin + spare_at_gate;
    for (double metres = 0; metres < longest;) {
        const Vec3 point = from + direction * metres;
        const double room = mine.ground.room(point, Kind::access, wanted);
        if (room >= wanted)
            return mine.ground.is_clear(from, point, Kind::crosscut) ? std::optional(point) : std::nullopt;
        metres += std::max(0.5, wanted - room);
    }
    return std::nullopt;
}

// Evenly among them, with every end.
std::vector<Gate> thinned(const std::vector<Gate>& gates, std::size_t most) {
    std::vector<Gate> kept;
    const std::size_t ends = std::ranges::count_if(gates, &Gate::is_end);
    for (std::size_t n = 0, end = 0; n < gates.size(); ++n)
        if (gates[n].is_end ? end++ % (1 + ends / most) == 0 : n % (1 + gates.size() / most) == 0)
            kept.push_back(gates[n]);
    return kept;
}

// With the crosscut of its best gate, and something for an access.
double metres_of(const Mine& mine, const std::vector<Plan>& plans) {
    constexpr double out_of_reach = 1e6;
    double sum = 0;
    for (const Plan& plan : plans) {
        double shortest = out_of_reach;
        for (const Gate& gate : plan.gates)
            shortest = std::min(shortest, length(gate.outside - plan.graph.points[gate.point]));
        sum += plan.graph.metres() + shortest + mine.gap();
    }
    return sum;
}

// What one side cannot reach is tried from the other, and then along the lode.
std::vector<Plan> transverse_or_else(const Mine& mine, const std::vector<Level>& levels, int side) {
    std::vector<std::vector<Plan>> by_level(levels.size());
    std::vector<Targets> missed(levels.size());
    in_parallel(levels.size(),
                [&](std::size_t n) { by_level[n] = transverse_plans(mine, levels[n], side, missed[n]); });
    std::vector<Plan> plans;
    Targets rest;
    for (std::size_t n = 0; n < levels.size(); ++n) {
        std::ranges::move(by_level[n], std::back_inserter(plans));
        for (const Level& level : levels_of(mine, missed[n]))
            std::ranges::move(transverse_plans(mine, level, -side, rest), std::back_inserter(plans));
    }
    std::ranges::move(longitudinal_plans(mine, levels_of(mine, rest), 0), std::back_inserter(plans));
    return plans;
}

std::vector<Plan> plans_for_body(const Mine& mine, const Targets& body, Sides sides) {
    const DriveRules& rules = mine.rules.drives;
    const int side = given_side(mine, body);
    const std::vector<Level> levels = levels_of(mine, body);
    const auto is_shorter = [&](const auto& a, const auto& b) { return metres_of(mine, a) < metres_of(mine, b); };
    std::vector<std::vector<Plan>> by_side;
    for (const int tried : {-1, 1}) {
        if (side == -tried) continue;
        std::vector<std::vector<Plan>> ways;
        if (rules.style != Style::longitudinal) ways.push_back(transverse_or_else(mine, levels, tried));
        if (rules.style != Style::transverse) ways.push_back(longitudinal_plans(mine, levels, tried));
        by_side.push_back(std::move(*std::ranges::min_element(ways, is_shorter)));
    }
    std::ranges::stable_sort(by_side, is_shorter);
    return std::move(sides == Sides::shorter ? by_side.front() : by_side.back());
}

}  // namespace

int given_side(const Mine& mine, const Targets& body) {
    const Side side = mine.rules.drives.side;
    return side == Side::cheaper ? 0 : (side == Side::hangingwall ? -1 : 1) * footwall_side(mine, body);
}

double Plan::elevation() const {
    double sum = 0;
    for (const Vec3& point : graph.points) sum += point.z;
    return std::round(10 * sum / static_cast<double>(graph.points.size())) / 10;
}

double end_in(const Mine& mine, const Target& target, double x, int side) {
    const Interval across = target.across(x);
    const double depth = std::min(mine.rules.drives.enter.value_or(mine.width()), across.high - across.low);
    return side > 0 ? across.high - depth : across.low + depth;
}

void find_gates(const Mine& mine, Plan& plan, int side) {
    constexpr std::size_t most_in_the_open = 200, most_in_ore = 40;
    const Graph& graph = plan.graph;
    std::vector<Gate> open, in_ore;
    const std::vector<std::vector<int>> links = graph.links_at();
    for (int n = 0; n < std::ssize(graph.points); ++n) {
        std::size_t along = 0, raises = 0;
        for (const int link : links[n]) {
            const Kind kind = graph.lines[graph.links[link].line].kind;
            along += kind != Kind::crosscut ? 1 : 0;
            raises += kind == Kind::raise ? 1 : 0;
        }
        Gate gate{n, graph.points[n], along < 2};
        if (raises > 0) continue;
        for (const int number : links[n]) {
            const Link& link = graph.links[number];
            const Vec3 leg = graph.points[link.from + link.to - n] - gate.outside;
            if (along == 1 && graph.lines[link.line].kind != Kind::crosscut && plan_length(leg) > 0)
                gate.inwards = plan_direction(leg);
        }
        if (!mine.ground.is_free(gate.outside, Kind::access)) {
            in_ore.push_back(gate);
        } else if (along > 0 || links[n].size() < 2) {
            open.push_back(gate);
        }
    }
    plan.gates = thinned(open, most_in_the_open);
    if (plan.gates.size() > 1 || (!plan.gates.empty() && graph.lines[0].kind == Kind::drive)) return;

    const auto add = [&](const Gate& gate, Vec3 direction) {
        if (const std::optional<Vec3> outside = way_out(mine, gate.outside, direction))
            plan.gates.push_back({gate.point, *outside, gate.is_end});
    };
    const Box extent = [&] {
        Box box;
        for (const Vec3& point : graph.points) box.add(Strike{plan.strike}.local(point));
        return box;
    }();
    for (const Gate& gate : thinned(in_ore, most_in_ore)) {
        for (const double way : {-1, 1}) {
            if (side != -way) add(gate, left_of(plan.strike) * way);
            if (dot(gate.outside, plan.strike) == (way < 0 ? extent.low.x : extent.high.x))
                add(gate, plan.strike * way);
        }
    }
    if (plan.gates.empty() && side != 0) find_gates(mine, plan, 0);
}

std::vector<Plan> plans_for(const Mine& mine, const Targets& targets, Sides sides) {
    std::vector<Plan> plans;
    for (int number = 0; const Targets& body : bodies_of(mine, targets)) {
        for (Plan& plan : plans_for_body(mine, body, sides)) {
            plan.body = number;
            for (Line& line : plan.graph.lines) line.level = plan.elevation();
            plans.push_back(std::move(plan));
        }
        ++number;
    }
    return plans;
}

}  // namespace stopewright::access
