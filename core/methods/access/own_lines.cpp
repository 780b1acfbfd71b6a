#include "core/methods/access/own_lines.h"

#include <map>
#include <queue>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/axes.h"

namespace stopewright::access {
namespace {

using Status = Heading::Status;

bool is_steep(Vec3 leg) { return std::abs(leg.z) > plan_length(leg); }

Kind kind_of(const Mine& mine, const CentreLine& line, std::span<const Vec3> run) {
    constexpr double least_slope_of_a_decline = 0.05;
    if (is_steep(run[1] - run[0])) return Kind::raise;
    if (line.kind && line.kind != Kind::raise) return *line.kind;
    for (const std::string_view word : {"ramp", "decline"})
        if (lower_case(line.name).starts_with(word)) return Kind::decline;
    double metres = 0;
    for (std::size_t n = 1; n < run.size(); ++n) metres += plan_length(run[n] - run[n - 1]);
    const double rise = bounds(run).size().z;
    return rise > mine.rules.drives.profile.height / 2 && rise > least_slope_of_a_decline * metres ? Kind::decline
                                                                                                   : Kind::drive;
}

class OwnLines {
public:
    explicit OwnLines(Mine& mine) : mine_(mine) {
        if (mine.rules.portal) add_point(graph_.add(coordinates(*mine.rules.portal)), -1);
        for (const CentreLine& line : mine.rules.lines) add(line);
        join();
        graph_.add_to(mine_.ground.headings);
    }

    // By Prim's method: the shortest new heading first, and each new end may serve for the next.
    void reach(Targets& wanted) {
        std::vector<Box> boxes;
        for (const int n : wanted) boxes.push_back(bounds(mine_.stopes[mine_.targets[n].stope].bare.points));
        const BoxIndex index(boxes);
        std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
        std::vector<bool> is_reached(mine_.targets.size());
        const auto offer_from = [&](int point, bool is_in_ore) {
            index.near(Box{graph_.points[point], graph_.points[point]}.grown(longest()), [&](int n) {
                if (is_reached[wanted[n]]) return;
                if (const std::optional<Offer> found = offer(point, wanted[n], is_in_ore)) offers.push(*found);
            });
        };
        for (int point = 0; point < std::ssize(graph_.points); ++point)
            if (line_of_[point] >= 0 && !is_raise(point)) offer_from(point, false);
        while (!offers.empty()) {
            const Offer best = offers.top();
            offers.pop();
            if (is_reached[best.target]) continue;
            const Vec3 from = graph_.points[best.point];
            int end = best.point;
            if (best.metres > 0) {
                if (!mine_.ground.is_free(from, best.kind) || !mine_.ground.is_clear(from, best.end, best.kind))
                    continue;
                end = graph_.extend(best.point, best.end, line_from(best));
                add_point(end, graph_.links.back().line);
                mine_.ground.headings.add(from, best.end, best.kind);
            }
            const int district = mine_.district_of(best.target);
            for (const int target : district < 0 ? Targets{best.target} : wanted) {
                if (mine_.district_of(target) != district) continue;
                is_reached[target] = true;
                graph_.reached.emplace_back(target, end);
            }
            if (district < 0) offer_from(end, true);
        }
        std::erase_if(wanted, [&](int n) { return is_reached[n]; });
    }

    std::vector<Plan> plans() const {
        DisjointSets sets(graph_.points.size());
        for (const Link& link : graph_.links) sets.join(link.from, link.to);
        std::map<int, Plan> by_set;
        std::vector<int> points, lines(graph_.lines.size(), -1);
        for (std::size_t n = 0; n < graph_.points.size(); ++n)
            points.push_back(by_set[sets.find(n)].graph.add(graph_.points[n]));
        for (const Link& link : graph_.links) {
            Graph& own = by_set[sets.find(link.from)].graph;
            if (lines[link.line] < 0) lines[link.line] = own.add(graph_.lines[link.line]);
            own.links.push_back({points[link.from], points[link.to], lines[link.line]});
        }
        for (const auto& [target, point] : graph_.reached) {
            Plan& plan = by_set[sets.find(point)];
            plan.graph.reached.emplace_back(target, points[point]);
            plan.strike = mine_.targets[target].strike.along;
        }
        std::vector<Plan> found;
        for (auto& [first, plan] : by_set)
            if (!plan.graph.links.empty() || (first == 0 && mine_.rules.portal)) found.push_back(std::move(plan));
        return found;
    }

private:
    struct Offer {
        double metres = 0;  // none if it is reached already
        double off_centre = 0;
        int target = 0, point = 0;
        Kind kind = Kind::crosscut;
        Vec3 end{};

        bool operator>(const Offer& other) const {
            return std::tuple(metres + off_centre / 100, target, point) >
                   std::tuple(other.metres + other.off_centre / 100, other.target, other.point);
        }
    };

    // Between two lines that meet, or a line and the floor that it reaches.
    double step_in_floor() const { return 2.4 * mine_.metre; }
    double longest() const { return 1.5 * mine_.gap(); }  // of a new heading; any longer needs a drive of its own
    bool is_raise(int point) const { return line_of_[point] >= 0 && graph_.lines[line_of_[point]].kind == Kind::raise; }

    void add_point(int last, int line) { line_of_.resize(last + 1, line); }

    // A line is cut where it turns from a heading to a raise, and each piece into short legs.
    void add(const CentreLine& line) {
        std::vector<Vec3> points;
        for (const WorldPoint& point : line.points)
            if (points.empty() || length(coordinates(point) - points.back()) > 0.01)
                points.push_back(coordinates(point));
        if (points.size() < 2) return;
        int at = -1;
        for (std::size_t first = 0, last = 1; last < points.size(); first = last++) {
            const bool steep = is_steep(points[last] - points[first]);
            while (last + 1 < points.size() && is_steep(points[last + 1] - points[last]) == steep) ++last;
            const std::span run = std::span(points).subspan(first, last - first + 1);
            Line own{kind_of(mine_, line, run), {}, line.is_mined ? Status::mined : Status::planned, line.name};
            if (own.kind != Kind::decline && own.kind != Kind::raise) own.level = std::round(bounds(run).centre().z);
            const int number = graph_.add(std::move(own));
            if (at < 0) at = graph_.add(run[0]);
            ends_.push_back({run.front(), run.back()});
            for (const Vec3& point : run.subspan(1)) at = graph_.extend(at, point, number, mine_.width() / 2);
            add_point(at, number);
        }
    }

    // The nearest first, and raises last, so that a raise is not the way to a level that has another.
    void join() {
        constexpr double same_point = 0.3;
        const double within = mine_.rules.join_within.value_or(mine_.width());
        std::vector<Box> boxes;
        for (const Vec3& point : graph_.points) boxes.push_back({point, point});
        const BoxIndex index(boxes);
        std::vector<std::tuple<bool, double, int, int>> pairs;
        const double between_points = mine_.width() / 4;
        for (int n = 0; n < std::ssize(boxes); ++n) {
            index.near(boxes[n].grown(std::max(within + between_points, step_in_floor())), [&](int other) {
                const Vec3 apart = graph_.points[other] - graph_.points[n];
                if (other < n && line_of_[other] != line_of_[n] &&
                    plan_length(apart) <= std::hypot(within, between_points) && std::abs(apart.z) <= step_in_floor())
                    pairs.emplace_back(is_raise(n) || is_raise(other), length(apart), other, n);
            });
        }
        std::ranges::sort(pairs);
        DisjointSets sets(boxes.size()), merged(boxes.size());
        for (const Link& link : graph_.links) sets.join(link.from, link.to);
        for (const auto& [with_raise, metres, a, b] : pairs) {
            if (sets.find(a) == sets.find(b)) continue;
            sets.join(a, b);
            if (metres < same_point) {
                merged.join(a, b);
            } else {
                graph_.links.push_back({a, b, line_of_[from_its_end(a) < from_its_end(b) ? a : b]});
            }
        }
        for (Link& link : graph_.links) link = {merged.find(link.from), merged.find(link.to), link.line};
        for (int n = 0; n < std::ssize(boxes); ++n)
            if (merged.find(n) != n) line_of_[n] = -1;
    }

    double from_its_end(int point) const {
        if (line_of_[point] < 0) return infinity;
        const Leg& ends = ends_[line_of_[point]];
        return std::min(length(ends[0] - graph_.points[point]), length(ends[1] - graph_.points[point]));
    }

    std::optional<Offer> offer(int point, int number, bool is_in_ore) const {
        const Target& target = mine_.targets[number];
        const Vec3 from = target.strike.local(graph_.points[point]);
        const double x =
            std::clamp(from.x, target.box.low.x + 1e-3, std::max(target.box.low.x + 1e-3, target.box.high.x - 1e-3));
        const Interval across = target.across(x), middle = target.middle(mine_.width() / 2);
        const double outside = plan_length({from.x - x, std::max({0.0, across.low - from.y, from.y - across.high}), 0});
        Offer found{0, length(target.centre() - graph_.points[point]), number, point};
        const bool is_on_ramp = line_of_[point] >= 0 && graph_.lines[line_of_[point]].kind == Kind::attack_ramp;
        const double greatest_step = is_on_ramp ? mine_.rules.drives.profile.height / 8 : step_in_floor();
        if (outside <= 0.35 * mine_.width() && std::abs(from.z - target.elevation(x)) <= greatest_step) return found;
        // Lifts and rooms have new ways in of their own kind, and nothing may leave a ramp that will be slashed.
        if (mine_.district_of(number) >= 0 || is_on_ramp) return std::nullopt;
        if (middle.low <= from.x && from.x <= middle.high) {
            found.end =
                target.strike.world({x, end_in(mine_, target, x, from.y > across.high ? 1 : -1), target.elevation(x)});
        } else if (is_in_ore && mine_.rules.drives.style != DriveRules::Style::transverse) {
            found.end = target.centre();
            found.kind = Kind::ore_drive;
        } else {
            return std::nullopt;
        }
        found.metres = length(found.end - graph_.points[point]);
        if (found.metres < 1e-3 || found.metres > longest() ||
            !mine_.is_within_gradient(graph_.points[point], found.end))
            return std::nullopt;
        return found;
    }

    int line_from(const Offer& offer) {
        const int before = line_of_[offer.point];
        if (graph_.lines[before].status == Status::designed && graph_.lines[before].kind == offer.kind) return before;
        return graph_.add(Line{offer.kind, std::round(offer.end.z)});
    }

    Mine& mine_;
    Graph graph_;
    std::vector<int> line_of_;  // each point; none for the portal, or for a point that was merged with another
    std::vector<Leg> ends_;     // of each of the planner's lines
};

int highest_point(const Graph& graph) {
    std::pair best(-infinity, 0);
    for (const Link& link : graph.links)
        if (graph.lines[link.line].kind != Kind::raise && graph.lines[link.line].status != Status::designed)
            for (const int n : {link.from, link.to}) best = std::max(best, std::pair(graph.points[n].z, -n));
    return -best.second;
}

}  // namespace

std::vector<Plan> own_plans(Mine& mine, Targets& wanted) {
    OwnLines lines(mine);
    lines.reach(wanted);
    std::vector<Plan> plans = lines.plans();
    for (Plan& plan : plans) {
        if (!mine.rules.portal && std::ranges::count(plan.graph.lines, Status::mined, &Line::status) > 0)
            plan.way_in = highest_point(plan.graph);
        if (!plan.graph.lines.empty()) find_gates(mine, plan, 0);
    }
    if (mine.rules.portal) plans[0].way_in = 0;
    if (!plans.empty() && std::ranges::none_of(plans, [](const Plan& plan) { return plan.way_in.has_value(); })) {
        const auto top = [](const Plan& plan) { return plan.graph.points[highest_point(plan.graph)].z; };
        Plan& highest = *std::ranges::max_element(plans, {}, top);
        highest.way_in = highest_point(highest.graph);
    }
    return plans;
}

}  // namespace stopewright::access
