#include "core/methods/access/plans.h"

#include <numeric>

#include "core/foundation/base/parallel.h"

namespace stopewright::access {
namespace {

using Style = DriveRules::Style;
using Side = DriveRules::Side;

// The end of the shortest crosscut that way which comes out to the stand-off.
std::optional<Vec3> way_out(const Mine& mine, Vec3 from, Vec3 direction) {
    const double spare_at_gate = 0.05 * mine.metre, shortest_stride = 0.5 * mine.metre;
    const double longest = 12 * mine.gap(), wanted = mine.ground.margin + spare_at_gate;
    for (double metres = 0; metres < longest;) {
        const Vec3 point = from + direction * metres;
        const double room = mine.ground.room(point, Kind::access, wanted);
        if (room >= wanted)
            return mine.ground.is_clear(from, point, Kind::crosscut) ? std::optional(point) : std::nullopt;
        metres += std::max(shortest_stride, wanted - room);
    }
    return std::nullopt;
}

// A crosscut that comes back over the plan's own drives would lie inside them, or cut through the stopes that they
// serve.
void add_gate_towards(const Mine& mine, Plan& plan, const Openings& own, const Gate& from, Vec3 direction) {
    const std::optional<Vec3> outside = way_out(mine, from.outside, direction);
    if (!outside) return;
    const double half_width = mine.width() / 2;
    for (int step = 3; step * half_width < length(*outside - from.outside); ++step)
        if (own.is_within(from.outside + direction * (step * half_width), half_width)) return;
    plan.gates.push_back({from.point, *outside, from.is_end});
}

Openings openings_of(const Plan& plan) {
    std::vector<Leg> legs;
    plan.graph.add_legs(legs);
    return Openings(std::move(legs));
}

// Level crosscuts from points in the ore: across strike on that side, or on both for 0, and along it from the two ends.
void add_ways_out(const Mine& mine, Plan& plan, const std::vector<Gate>& in_ore, int side) {
    const Openings own = openings_of(plan);
    Box extent;
    for (const Vec3& point : plan.graph.points) extent.add(Strike{plan.strike}.local(point));
    for (const Gate& gate : in_ore) {
        for (const double way : {-1, 1}) {
            if (side != -way) add_gate_towards(mine, plan, own, gate, left_of(plan.strike) * way);
            if (dot(gate.outside, plan.strike) == (way < 0 ? extent.low.x : extent.high.x))
                add_gate_towards(mine, plan, own, gate, plan.strike * way);
        }
    }
}

// For a plan that others hem in, as in flat ore. A crosscut may then fall or climb to pass them.
void add_ways_out_on_any_bearing(const Mine& mine, Plan& plan, const std::vector<Gate>& in_ore) {
    constexpr int bearings_tried = 24;
    constexpr std::size_t enough = 12;
    const Openings own = openings_of(plan);
    for (const double share_of_gradient : {0.0, -0.98, 0.98, -0.5, 0.5}) {
        for (const Gate& gate : in_ore) {
            for (int n = 0; n < bearings_tried && plan.gates.size() < enough; ++n) {
                const double angle = 2 * std::numbers::pi * n / bearings_tried;
                const Vec3 direction{std::cos(angle), std::sin(angle), share_of_gradient * mine.rules.decline.gradient};
                add_gate_towards(mine, plan, own, gate, direction * (1 / length(direction)));
            }
        }
    }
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

// A stope whose own crosscut would keep no pillar from another heading is reached from the crosscut beside it, by a
// short ore drive. Those that are so reached are taken out of `missed`.
void reach_from_next_crosscut(const Mine& mine, int side, std::vector<Plan>& plans, Targets& missed) {
    const auto reach = [&](int number) {
        const Target& target = mine.targets[number];
        const Vec3 centre = target.centre(), outwards = left_of(target.strike.along) * (side * 4 * mine.gap());
        if (mine.ground.headings.allows(centre, centre + outwards, Kind::crosscut)) return false;
        Graph* nearest = nullptr;
        int start = 0;
        double least = mine.gap();
        for (Plan& plan : plans) {
            for (const auto& [other, point] : plan.graph.reached) {
                const Vec3 from = plan.graph.points[point];
                if (length(centre - from) >= least || !mine.is_within_gradient(from, centre)) continue;
                if (mine.ground.is_clear(from, centre, Kind::ore_drive))
                    std::tie(nearest, start, least) = std::tuple(&plan.graph, point, length(centre - from));
            }
        }
        if (nearest == nullptr) return false;
        nearest->reached.emplace_back(number, nearest->extend(start, centre, nearest->add(Line{Kind::ore_drive})));
        return true;
    };
    while (std::erase_if(missed, reach) > 0) continue;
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
        reach_from_next_crosscut(mine, side, by_level[n], missed[n]);
        std::ranges::move(by_level[n], std::back_inserter(plans));
        for (const Level& level : levels_of(mine, missed[n]))
            std::ranges::move(transverse_plans(mine, level, -side, rest), std::back_inserter(plans));
    }
    std::ranges::move(longitudinal_plans(mine, levels_of(mine, rest), 0), std::back_inserter(plans));
    return plans;
}

std::vector<Plan> ore_drives(const Mine& mine, const std::vector<Level>& levels, int side, Caution caution) {
    if (caution == Caution::none) return longitudinal_plans(mine, levels, side);
    std::vector<Plan> plans;
    for (const Level& level : levels)
        std::ranges::move(longitudinal_plans(mine, {&level, 1}, side), std::back_inserter(plans));
    return plans;
}

// `side` is 0 if the job leaves it open.
std::vector<Plan> plans_for_levels(const Mine& mine, const std::vector<Level>& levels, int side, Sides sides,
                                   Caution caution) {
    const Style style = caution == Caution::no_ore_drives ? Style::transverse : mine.rules.drives.style;
    const auto is_shorter = [&](const auto& a, const auto& b) { return metres_of(mine, a) < metres_of(mine, b); };
    std::vector<std::vector<Plan>> by_side;
    for (const int tried : {-1, 1}) {
        if (side == -tried) continue;
        std::vector<std::vector<Plan>> ways;
        if (style != Style::longitudinal) ways.push_back(transverse_or_else(mine, levels, tried));
        if (style != Style::transverse) ways.push_back(ore_drives(mine, levels, tried, caution));
        by_side.push_back(std::move(*std::ranges::min_element(ways, is_shorter)));
    }
    std::ranges::stable_sort(by_side, is_shorter);
    return std::move(sides == Sides::shorter ? by_side.front() : by_side.back());
}

// The levels are first planned all at once, each as if it were alone. The largest plans then take their places, and any
// that finds another in its way is planned again around it.
std::vector<Plan> plans_for_body(Mine& mine, const Targets& body, Sides sides, Caution caution) {
    const int side = given_side(mine, body);
    std::vector<Plan> alone = plans_for_levels(mine, levels_of(mine, body), side, sides, caution);
    std::vector<std::size_t> turns(alone.size());
    std::iota(turns.begin(), turns.end(), 0);
    std::ranges::stable_sort(turns, std::greater(), [&](std::size_t n) { return alone[n].graph.reached.size(); });
    Targets displaced;
    for (const std::size_t n : turns) {
        Graph& graph = alone[n].graph;
        if (graph.keeps_pillars_from(mine.ground.headings)) {
            graph.add_to(mine.ground.headings);
            continue;
        }
        for (const auto& [target, point] : graph.reached) displaced.push_back(target);
        graph = {};
    }
    std::erase_if(alone, [](const Plan& plan) { return plan.graph.points.empty(); });
    for (const Level& level : levels_of(mine, displaced)) {
        for (Plan& plan : plans_for_levels(mine, {level}, side, sides, caution)) {
            if (plan.graph.keeps_pillars_from(mine.ground.headings)) plan.graph.add_to(mine.ground.headings);
            alone.push_back(std::move(plan));
        }
    }
    return alone;
}

}  // namespace

int given_side(const Mine& mine, const Targets& body) {
    const Side side = mine.rules.drives.side;
    return side == Side::cheaper ? 0 : (side == Side::hangingwall ? -1 : 1) * footwall_side(mine, body);
}

double Plan::elevation() const {
    if (level) return std::round(10 * *level) / 10;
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
        std::size_t along = 0, raises = 0, attack_ramps = 0;
        for (const int link : links[n]) {
            const Kind kind = graph.lines[graph.links[link].line].kind;
            along += kind != Kind::crosscut ? 1 : 0;
            raises += kind == Kind::raise ? 1 : 0;
            attack_ramps += kind == Kind::attack_ramp ? 1 : 0;
        }
        Gate gate{n, graph.points[n], along < 2};
        if (raises + attack_ramps > 0) continue;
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

    in_ore = thinned(in_ore, most_in_ore);
    add_ways_out(mine, plan, in_ore, side);
    if (plan.gates.empty() && side != 0) add_ways_out(mine, plan, in_ore, 0);
    if (plan.gates.empty()) add_ways_out_on_any_bearing(mine, plan, in_ore);
}

bool is_open(const Mine& mine, const Plan& plan, const Gate& gate) {
    return mine.ground.headings.allows(plan.graph.points[gate.point], gate.outside, Kind::crosscut);
}

void renew_gates(const Mine& mine, Plan& plan) {
    const auto is_closed = [&](const Gate& gate) { return !is_open(mine, plan, gate); };
    if (!plan.gates.empty() && std::ranges::all_of(plan.gates, is_closed)) find_gates(mine, plan, 0);
}

std::vector<Plan> plans_for(Mine& mine, const Targets& targets, Sides sides, Caution caution) {
    std::vector<Plan> plans;
    for (int number = 0; const Targets& body : bodies_of(mine, targets)) {
        for (Plan& plan : plans_for_body(mine, body, sides, caution)) {
            plan.body = number;
            for (Line& line : plan.graph.lines) line.level = plan.elevation();
            plans.push_back(std::move(plan));
        }
        ++number;
    }
    return plans;
}

}  // namespace stopewright::access
