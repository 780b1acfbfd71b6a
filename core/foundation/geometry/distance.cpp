#include "core/foundation/geometry/distance.h"

#include "core/foundation/geometry/polygon.h"

namespace stopewright {
namespace {

// Along a segment, the squared distance to a box is convex, and quadratic between the planes of the box's faces.
double distance_to_segment(const Box& box, Vec3 from, Vec3 to) {
    const Vec3 along = to - from;
    std::array<double, 8> cuts{0, 1, 1, 1, 1, 1, 1, 1};
    for (int a = 0; a < 3; ++a) {
        if (along[a] == 0) continue;
        cuts[2 + 2 * a] = std::clamp((box.low[a] - from[a]) / along[a], 0.0, 1.0);
        cuts[3 + 2 * a] = std::clamp((box.high[a] - from[a]) / along[a], 0.0, 1.0);
    }
    std::ranges::sort(cuts);
    double nearest = infinity;
    for (std::size_t n = 1; n < cuts.size(); ++n) {
        const Vec3 middle = from + along * ((cuts[n - 1] + cuts[n]) / 2),
                   foot = highest(box.low, lowest(box.high, middle));
        double slope = 0, curve = 0;
        for (int a = 0; a < 3; ++a) {
            if (foot[a] == middle[a]) continue;
            slope += along[a] * (foot[a] - from[a]);
            curve += along[a] * along[a];
        }
        const double t = std::clamp(curve > 0 ? slope / curve : 0, cuts[n - 1], cuts[n]);
        nearest = std::min(nearest, distance_to(box, from + along * t));
    }
    return nearest;
}

}  // namespace

double distance_to_line(Vec3 from, Vec3 to, Vec3 point) {
    const Vec3 along = to - from;
    const double squared = dot(along, along);
    return length(point - from - along * (squared > 0 ? std::clamp(dot(point - from, along) / squared, 0.0, 1.0) : 0));
}

double distance_to(const std::array<Vec3, 3>& triangle, Vec3 point) {
    const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
    double nearest = infinity;
    for (int n = 0; n < 3; ++n) {
        const Vec3 from = triangle[n], to = triangle[(n + 1) % 3];
        if (dot(cross(to - from, point - from), normal) <= 0)
            nearest = std::min(nearest, distance_to_line(from, to, point));
    }
    return nearest < infinity ? nearest : std::abs(dot(point - triangle[0], normal)) / length(normal);
}

double distance(const Box& box, const std::array<Vec3, 3>& triangle) {
    const auto [a, b, c] = triangle;
    Polygon shared{{a, b, c}, 3};
    shared.keep_within(box);
    if (shared.count > 0) return 0;

    // Apart, the nearest pair of points includes a point of the triangle's rim or a corner of the box.
    double nearest =
        std::min({distance_to_segment(box, a, b), distance_to_segment(box, b, c), distance_to_segment(box, c, a)});
    const Vec3 normal = cross(b - a, c - a);
    for (unsigned n = 0; n < 8 && length(normal) > 0; ++n) {
        const Vec3 p = box.corner(n);
        if (dot(cross(b - a, p - a), normal) >= 0 && dot(cross(c - b, p - b), normal) >= 0 &&
            dot(cross(a - c, p - c), normal) >= 0)
            nearest = std::min(nearest, std::abs(dot(p - a, normal)) / length(normal));
    }
    return nearest;
}

}  // namespace stopewright
