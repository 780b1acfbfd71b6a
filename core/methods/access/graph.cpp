#include "core/methods/access/graph.h"

#include "core/foundation/geometry/rounding.h"

namespace stopewright::access {

int Graph::add(Vec3 point) {
    points.push_back(point);
    return static_cast<int>(points.size()) - 1;
}

int Graph::add(Line line) {
    lines.push_back(std::move(line));
    return static_cast<int>(lines.size()) - 1;
}

int Graph::extend(int from, Vec3 to, int line, double longest_leg) {
    const Vec3 start = points[from];
    if (length(to - start) < 1e-4) return from;
    const int legs = std::max(1, static_cast<int>(std::ceil(without_noise(length(to - start) / longest_leg))));
    for (int n = 1; n <= legs; ++n) {
        const int next = add(n == legs ? to : start + (to - start) * (1.0 * n / legs));
        links.push_back({from, next, line});
        from = next;
    }
    return from;
}

int Graph::append(const Graph& other) {
    const int first = static_cast<int>(points.size()), first_line = static_cast<int>(lines.size());
    points.insert(points.end(), other.points.begin(), other.points.end());
    lines.insert(lines.end(), other.lines.begin(), other.lines.end());
    for (const Link& link : other.links)
        links.push_back({first + link.from, first + link.to, first_line + link.line, link.forced});
    for (const auto& [target, point] : other.reached) reached.emplace_back(target, first + point);
    return first;
}

double Graph::metres() const {
    double sum = 0;
    for (const Link& link : links) sum += length(points[link.to] - points[link.from]);
    return sum;
}

std::vector<std::vector<int>> Graph::links_at() const {
    std::vector<std::vector<int>> found(points.size());
    for (int n = 0; n < std::ssize(links); ++n) {
        found[links[n].from].push_back(n);
        found[links[n].to].push_back(n);
    }
    return found;
}

std::vector<double> Graph::distances(std::span<const int> from) const {
    const std::vector<std::vector<int>> at = links_at();
    std::vector<double> found(points.size(), infinity);
    std::vector<int> waiting(from.begin(), from.end());
    for (const int point : from) found[point] = 0;
    while (!waiting.empty()) {
        const int point = waiting.back();
        waiting.pop_back();
        for (const int n : at[point]) {
            const int other = links[n].from + links[n].to - point;
            if (found[other] < infinity) continue;
            found[other] = found[point] + length(points[other] - points[point]);
            waiting.push_back(other);
        }
    }
    return found;
}

void Graph::add_legs(std::vector<Leg>& legs, std::optional<Kind> only) const {
    for (const Link& link : links)
        if (!only || lines[link.line].kind == *only) legs.push_back({points[link.from], points[link.to]});
}

bool Graph::keeps_pillars_from(const HeadingPillars& others) const {
    if (links.empty()) return points.empty() || others.allows(points[0], points[0], Kind::ore_drive);
    return std::ranges::all_of(links, [&](const Link& link) {
        return others.allows(points[link.from], points[link.to], lines[link.line].kind);
    });
}

void Graph::add_to(HeadingPillars& others, std::size_t first_link) const {
    if (links.empty() && !points.empty() && !reached.empty()) others.add(points[0], points[0], Kind::ore_drive);
    for (const Link& link : std::span(links).subspan(first_link))
        others.add(points[link.from], points[link.to], lines[link.line].kind);
}

double cost_per_metre(const Access& rules, const Line& line) {
    if (line.status == Heading::Status::mined) return 0;
    if (line.raise >= 0) return rules.raises[line.raise].cost_per_metre;
    if (line.kind == Kind::raise && !rules.raises.empty()) return rules.raises[0].cost_per_metre;
    if (line.kind == Kind::attack_ramp)
        return rules.drives.attack_ramp_cost_per_metre.value_or(rules.drives.cost_per_metre);
    return line.kind == Kind::decline ? rules.decline.cost_per_metre : rules.drives.cost_per_metre;
}

}  // namespace stopewright::access
