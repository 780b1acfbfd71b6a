// From a tree of nodes to the headings that a planner would name. One goes on for as long as its line does, and does
// not turn more sharply than its profile can be swept around.
#include <fmt/core.h>

#include <set>

#include "core/foundation/base/text.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/distance.h"
#include "core/foundation/geometry/rounding.h"
#include "core/methods/access/network.h"

namespace stopewright::access {
namespace {

class Namer {
public:
    Namer(const Mine& mine, const HeadingTree& network, const Choice& choice)
        : mine_(mine),
          network_(network),
          nodes_(network.nodes),
          children_(nodes_.size()),
          places_(nodes_.size(), {-1, 0}) {
        for (int n = 0; n < std::ssize(nodes_); ++n)
            if (choice.nodes[n] && nodes_[n].parent >= 0) children_[nodes_[n].parent].push_back(n);
        std::vector<int> waiting;
        for (int n = static_cast<int>(nodes_.size()) - 1; n >= 0; --n)
            if (nodes_[n].parent < 0) waiting.insert(waiting.end(), children_[n].rbegin(), children_[n].rend());
        while (!waiting.empty()) {
            const int first = waiting.back();
            waiting.pop_back();
            const std::vector<int> branches = follow(first);
            waiting.insert(waiting.end(), branches.rbegin(), branches.rend());
        }
    }

    Development finish(const Choice& choice) {
        development_.has_crowded_floors = mine_.ground.headings.has_crowded_floors;
        for (std::size_t n = 0; n < nodes_.size(); ++n)
            development_.least_decline += choice.nodes[n] ? nodes_[n].forced : 0;
        for (std::size_t n = 0; n < choice.stopes.size(); ++n) {
            if (!choice.stopes[n]) continue;
            const auto [floor, back] = network_.ends[n];
            Reach& reach = development_.reaches.emplace_back(Reach{place_of(floor), {}, {}, nodes_[floor].haul});
            if (back >= 0) reach.back = place_of(back);
            for (const int end : raises_for({floor, back})) reach.raises.push_back(place_of(end));
            reach.haulage_cost = haulage_cost(mine_.rules, mine_.stopes[n].tonnes * reach.haul);
            development_.haulage_cost += reach.haulage_cost;
        }
        return std::move(development_);
    }

private:
    // A way in is the start of its first heading.
    Chainage place_of(int node) const {
        if (nodes_[node].parent >= 0) return places_[node];
        return {children_[node].empty() ? 0 : places_[children_[node][0]].heading, 0};
    }

    std::set<int> raises_for(std::vector<int> waiting) const {
        std::set<int> ends;
        for (bool is_route = true; !waiting.empty(); is_route = false) {
            std::vector<int> found;
            for (const int start : waiting)
                for (int n = start; n >= 0; n = is_route ? nodes_[n].parent : -1)
                    std::ranges::copy_if(nodes_[n].raises, std::back_inserter(found),
                                         [&](int end) { return ends.insert(end).second; });
            waiting = std::move(found);
        }
        return ends;
    }

    // Radians; infinite if the two legs cannot be parts of one heading.
    double turn_to(int next) const {
        constexpr double sharpest = radians(75);
        const Node& node = nodes_[nodes_[next].parent];
        if (nodes_[next].line != node.line) return infinity;
        const Kind kind = network_.lines[node.line].kind;
        const Vec3 in = node.at - nodes_[node.parent].at, out = nodes_[next].at - node.at;
        if (kind == Kind::raise) return in.z * out.z > 0 ? 0 : infinity;
        const double turn = std::abs(std::atan2(cross(in, out).z, in.x * out.x + in.y * out.y));
        const double mitre = profile_of(mine_.rules, kind).width / 2 * std::tan(turn / 2);
        return turn < sharpest && mitre < 0.49 * std::min(plan_length(in), plan_length(out)) ? turn : infinity;
    }

    // Makes the heading whose first leg ends at `first`, and returns the first nodes of those that leave it.
    std::vector<int> follow(int first) {
        std::vector<int> run{nodes_[first].parent}, branches;
        for (int at = first; at >= 0;) {
            run.push_back(at);
            const std::vector<int>& next = children_[at];
            const auto straightest = std::ranges::min_element(next, {}, [&](int n) { return turn_to(n); });
            at = straightest != next.end() && turn_to(*straightest) < infinity ? *straightest : -1;
            std::ranges::copy_if(next, std::back_inserter(branches), [&](int n) { return n != at; });
        }
        const Chainage start = places_[run[0]];
        const double metres = nodes_[run.back()].haul - nodes_[run[0]].haul;
        if (metres < 1e-3 && start.heading >= 0) {  // two points that are one
            for (const int n : run) places_[n] = start;
            return branches;
        }
        for (const int n : std::span(run).subspan(1))
            places_[n] = {static_cast<int>(development_.headings.size()), nodes_[n].haul - nodes_[run[0]].haul};
        add_heading(network_.lines[nodes_[first].line], start, run, metres);
        return branches;
    }

    void add_heading(const Line& line, Chainage start, std::span<const int> run, double metres) {
        Heading heading{.kind = line.kind,
                        .status = line.status,
                        .parent = start.heading,
                        .parent_chainage = start.metres,
                        .profile = profile_of(mine_.rules, line.kind),
                        .level = line.level,
                        .source = line.source,
                        .metres = metres,
                        .cost = metres * cost_per_metre(mine_.rules, line)};
        std::string kind = upper_case(heading_kind_names[static_cast<int>(line.kind)]);
        if (line.raise >= 0) {
            const ServiceRaise& raise = mine_.rules.raises[line.raise];
            heading.profile = {raise.diameter, raise.diameter};
            kind = stem_of_name(raise.use);
        }
        if (line.level) kind += fmt::format("_{}{:.0f}", std::round(*line.level) < 0 ? "M" : "", std::abs(*line.level));
        heading.name = fmt::format("{}_{}", kind, ++counts_[kind]);
        Vec3 last = nodes_[run[0]].at;
        for (std::size_t n = 0; n < run.size(); ++n) {
            const Vec3 at = nodes_[run[n]].at;
            if (n > 0 && n + 1 < run.size() && distance_to_line(last, nodes_[run[n + 1]].at, at) < 1e-6) continue;
            heading.points.push_back(world_point(to_micrometre(at)));
            last = at;
        }
        development_.metres += line.status == Heading::Status::mined ? 0 : metres;
        development_.driving_cost += heading.cost;
        development_.headings.push_back(std::move(heading));
    }

    const Mine& mine_;
    const HeadingTree& network_;
    const std::vector<Node>& nodes_;
    std::vector<std::vector<int>> children_;
    std::vector<Chainage> places_;  // of each node
    std::map<std::string, int> counts_;
    Development development_;
};

}  // namespace

Development headings_of(const Mine& mine, const HeadingTree& network, const Choice& choice) {
    return Namer(mine, network, choice).finish(choice);
}

}  // namespace stopewright::access
