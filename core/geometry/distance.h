#pragma once

#include "core/geometry/vec3.h"

namespace stopewright {

// The shortest distance between a solid box and a triangle; zero if they meet.
double distance(const Box& box, const std::array<Vec3, 3>& triangle);

}  // namespace stopewright
