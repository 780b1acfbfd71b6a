#pragma once

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// Zero if the point is inside.
inline double distance_to(const Box& box, Vec3 point) {
    return length(point - highest(box.low, lowest(box.high, point)));
}

// The shortest distance between a solid box and a triangle; zero if they meet.
double distance(const Box& box, const std::array<Vec3, 3>& triangle);

double distance_to_line(Vec3 from, Vec3 to, Vec3 point);  // between those ends
double distance_to(const std::array<Vec3, 3>& triangle, Vec3 point);

}  // namespace stopewright
