#pragma once

#include <utility>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// A small convex polygon in space, to be cut down by planes.
struct Polygon {
    static constexpr int most_points = 14;  // a triangle gains one at each cut, and none needs more than ten

    std::array<Vec3, most_points> points;
    int count = 0;

    // Keeps the side on which `sign` x (coordinate - at) is not negative.
    template <int axis>
    void keep(double sign, double at) {
        keep_where([=](Vec3 point) { return sign * (point[axis] - at); });
    }

    // Keeps the side on which `height`, a linear function of position, is not negative.
    template <class Height>
    void keep_where(Height&& height) {
        bool cut = false;
        for (int n = 0; n < count; ++n) cut = cut || height(points[n]) < 0;
        if (!cut) return;
        // Copying every place, used or not, would take longer than the cutting.
        const int had = std::exchange(count, 0);
        std::array<std::array<double, 3>, most_points> whole;
        for (int n = 0; n < had; ++n) whole[n] = {points[n].x, points[n].y, points[n].z};
        Vec3 a = points[had - 1];
        double da = height(a);
        for (int n = 0; n < had && count + 2 <= most_points; ++n) {
            const Vec3 b{whole[n][0], whole[n][1], whole[n][2]};
            const double db = height(b);
            if ((da < 0 && db > 0) || (da > 0 && db < 0)) points[count++] = a + (b - a) * (da / (da - db));
            if (db >= 0) points[count++] = b;
            a = b;
            da = db;
        }
    }

    template <int axis>
    void keep_between(double low, double high) {
        keep<axis>(1, low);
        keep<axis>(-1, high);
    }

    void keep_within(const Box& box) {
        keep_between<0>(box.low.x, box.high.x);
        keep_between<1>(box.low.y, box.high.y);
        keep_between<2>(box.low.z, box.high.z);
    }

    // Calls `visit(a, b, c, plan area)` for a fan of triangles; the area is positive if anticlockwise from above.
    template <class Visit>
    void for_each_triangle(Visit&& visit) const {
        for (int n = 2; n < count; ++n) {
            const Vec3 a = points[0], b = points[n - 1], c = points[n];
            visit(a, b, c, cross(b - a, c - a).z / 2);
        }
    }
};

}  // namespace stopewright
