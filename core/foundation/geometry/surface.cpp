#include "core/foundation/geometry/surface.h"

namespace stopewright {

Surface::Surface(Mesh mesh) : mesh_(std::move(mesh)) {
    std::vector<Box> boxes;
    for (const Triangle& triangle : mesh_.triangles) boxes.push_back(bounds(mesh_.corners(triangle)));
    index_ = BoxIndex(boxes);
}

std::vector<double> Surface::crossings(Vec3 point, int axis) const {
    constexpr double on_it = 1e-5;  // more than the rounding of a written corner
    Box line = Box{point, point}.grown(on_it);
    line.low[axis] = -infinity;
    line.high[axis] = infinity;
    std::vector<double> found;
    index_.near(line, [&](int n) {
        const std::array<Vec3, 3> corners = mesh_.corners(mesh_.triangles[n]);
        const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
        if (std::abs(normal[axis]) <= 1e-9 * length(normal)) return;
        for (int side = 0; side < 3; ++side) {
            Vec3 edge = corners[(side + 1) % 3] - corners[side];
            edge[axis] = 0;
            const double inside = cross(edge, point - corners[side])[axis] * (normal[axis] > 0 ? 1 : -1);
            if (inside < -on_it * length(edge)) return;
        }
        found.push_back(point[axis] + dot(normal, corners[0] - point) / normal[axis]);
    });
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end(), [](double a, double b) { return b - a < on_it; }), found.end());
    return found;
}

}  // namespace stopewright
