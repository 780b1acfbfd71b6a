// The plan is cut into strips at every corner and crossing. Within a strip edges do not cross, so the ground between
// two of them is a trapezium that is wholly inside or outside.
#include "core/foundation/geometry/outlines.h"

#include <map>
#include <numeric>
#include <set>

namespace stopewright {
namespace {

constexpr double same_elevation = 0.01;  // hosts write centimetres or better
constexpr double thinnest_ring =
    0.25;                          // no pillar is left so thin: an outline this near another is that one drawn again
constexpr double no_width = 1e-7;  // of a strip or trapezium, which is then only rounding

double plan_area(const Polyline& outline) {
    double twice = 0;
    const std::vector<Vec3>& p = outline.points;
    for (std::size_t n = 2; n < p.size(); ++n) twice += cross(p[n - 1] - p[0], p[n] - p[0]).z;
    return std::abs(twice) / 2;
}

double perimeter(const Polyline& outline) {
    double sum = 0;
    for (std::size_t n = 1; n < outline.points.size(); ++n)
        sum += std::hypot(outline.points[n].x - outline.points[n - 1].x, outline.points[n].y - outline.points[n - 1].y);
    return sum;
}

bool encloses(const Polyline& outline, Vec3 point) {
    bool inside = false;
    for (std::size_t n = 1; n < outline.points.size(); ++n) {
        const Vec3 a = outline.points[n - 1], b = outline.points[n];
        if ((a.y > point.y) != (b.y > point.y) && point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y))
            inside = !inside;
    }
    return inside;
}

// Which outlines lie within which. Those drawn at different elevations, such as a pillar's floor and back, do not.
class Nesting {
public:
    explicit Nesting(std::span<const Polyline> outlines) : outers_(outlines.size()), depth_(outlines.size()) {
        std::vector<double> areas;
        std::vector<Box> boxes;
        for (const Polyline& outline : outlines) {
            areas.push_back(plan_area(outline));
            boxes.push_back(bounds(outline.points));
        }
        std::vector<int> largest_first(outlines.size());
        std::iota(largest_first.begin(), largest_first.end(), 0);
        std::ranges::stable_sort(largest_first, std::greater(), [&](int n) { return areas[n]; });
        for (const int inner : largest_first) {
            const double least_around = areas[inner] + thinnest_ring * perimeter(outlines[inner]);
            for (const int outer : largest_first) {
                if (areas[outer] <= least_around) break;
                const bool is_level = common(boxes[inner], boxes[outer]).size().z > -same_elevation;
                const auto is_within = [&](Vec3 point) { return encloses(outlines[outer], point); };
                if (!is_level || !std::ranges::all_of(outlines[inner].points, is_within)) continue;
                outers_[inner].insert(outer);
                depth_[inner] = std::max(depth_[inner], depth_[outer] + 1);
            }
        }
    }

    // For a point that just these outlines enclose.
    bool is_ground(const std::set<int>& around) const {
        return std::ranges::any_of(around, [&](int outer) {
            const auto is_its_hole = [&](int inner) { return outers_[inner].contains(outer); };
            return depth_[outer] % 2 == 0 && std::ranges::none_of(around, is_its_hole);
        });
    }

private:
    std::vector<std::set<int>> outers_;
    std::vector<int> depth_;
};

struct Edge {
    Vec3 west, east;
    int outline = 0;

    double y_at(double x) const { return std::lerp(west.y, east.y, (x - west.x) / (east.x - west.x)); }
};

// From west to east, without those that run due north.
std::vector<Edge> edges_of(std::span<const Polyline> outlines) {
    std::vector<Edge> edges;
    for (int outline = 0; outline < std::ssize(outlines); ++outline) {
        const std::vector<Vec3>& points = outlines[outline].points;
        for (std::size_t n = 1; n < points.size(); ++n) {
            const Vec3& next = points[n + 1 == points.size() ? 0 : n];  // the last may miss the first by a hair
            const auto [west, east] = std::minmax(points[n - 1], next);
            if (west.x < east.x) edges.push_back({west, east, outline});
        }
    }
    std::ranges::stable_sort(edges, {}, [](const Edge& edge) { return edge.west.x; });
    return edges;
}

std::set<double> corners_and_crossings(const std::vector<Edge>& edges) {
    std::set<double> cuts;
    for (auto edge = edges.begin(); edge != edges.end(); ++edge) {
        cuts.insert({edge->west.x, edge->east.x});
        for (auto other = edge + 1; other != edges.end() && other->west.x < edge->east.x; ++other) {
            const double from = other->west.x, to = std::min(edge->east.x, other->east.x);
            const double first = edge->y_at(from) - other->y_at(from), last = edge->y_at(to) - other->y_at(to);
            if (first * last < 0) cuts.insert(std::lerp(from, to, first / (first - last)));
        }
    }
    return cuts;
}

using Sides = std::pair<const Edge*, const Edge*>;  // of a trapezium: south and north

// The stretches of ground in one strip. `crossing` are the edges that cross it.
std::vector<Sides> ground_in_strip(std::vector<const Edge*> crossing, double middle, const Nesting& nesting) {
    std::ranges::stable_sort(crossing, {}, [&](const Edge* edge) { return edge->y_at(middle); });
    std::vector<Sides> ground;
    std::set<int> around;
    for (std::size_t n = 0; n + 1 < crossing.size(); ++n) {
        if (around.erase(crossing[n]->outline) == 0) around.insert(crossing[n]->outline);
        const double south = crossing[n]->y_at(middle);
        if (crossing[n + 1]->y_at(middle) - south < no_width || !nesting.is_ground(around)) continue;
        if (!ground.empty() && south - ground.back().second->y_at(middle) < no_width) {
            ground.back().second = crossing[n + 1];
        } else {
            ground.emplace_back(crossing[n], crossing[n + 1]);
        }
    }
    return ground;
}

Mesh upright_trapezium(Sides sides, double west, double east, double bottom, double top) {
    std::array<Vec3, 8> corners;
    for (unsigned n = 0; n < 8; ++n) {
        corners[n] = Box{{west, 0, bottom}, {east, 0, top}}.corner(n);
        corners[n].y = ((n & 2U) == 0 ? sides.first : sides.second)->y_at(corners[n].x);
    }
    return hexahedron(corners);
}

Mesh walls_of(std::span<const Polyline> outlines, double bottom, double top) {
    Mesh walls;
    for (const Polyline& outline : outlines) {
        for (std::size_t n = 1; n < outline.points.size(); ++n) {
            const Vec3 a = outline.points[n - 1], b = outline.points[n];
            walls.append(
                {{{a.x, a.y, bottom}, {b.x, b.y, bottom}, {b.x, b.y, top}, {a.x, a.y, top}}, {{0, 1, 2}, {0, 2, 3}}});
        }
    }
    return walls;
}

}  // namespace

Prism prism_of(std::span<const Polyline> outlines, double bottom, double top) {
    const Nesting nesting(outlines);
    const std::vector<Edge> edges = edges_of(outlines);
    const std::set<double> cuts = corners_and_crossings(edges);

    Prism prism{{}, walls_of(outlines, bottom, top)};
    std::vector<const Edge*> crossing;
    std::map<Sides, double> open;  // trapezia that may go on into the next strip, and where each began
    auto next_edge = edges.begin();
    for (auto west = cuts.begin(); west != cuts.end(); ++west) {
        for (; next_edge != edges.end() && next_edge->west.x <= *west; ++next_edge) crossing.push_back(&*next_edge);
        std::erase_if(crossing, [&](const Edge* edge) { return edge->east.x <= *west; });
        std::map<Sides, double> still_open;
        if (!crossing.empty()) {
            for (const Sides& sides : ground_in_strip(crossing, std::midpoint(*west, *std::next(west)), nesting)) {
                const auto begun = open.extract(sides);
                still_open[sides] = begun ? begun.mapped() : *west;
            }
        }
        for (const auto& [sides, start] : open)
            if (*west - start > no_width) prism.solid.append(upright_trapezium(sides, start, *west, bottom, top));
        open = std::move(still_open);
    }
    return prism;
}

}  // namespace stopewright
