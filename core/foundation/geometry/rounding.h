#pragma once

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// As points are written, which every format then holds exactly.
inline Vec3 to_micrometre(Vec3 point) {
    for (int a = 0; a < 3; ++a) point[a] = std::round(point[a] * 1e6) / 1e6 + 0.0;  // adding zero turns -0 into 0
    return point;
}

// For choosing between lengths, or ratios of them, that are often equal by design. Without it the last bits would
// choose, and those change when a mine is moved or turned.
inline double without_noise(double figure) { return std::round(figure * 1e4) / 1e4; }

}  // namespace stopewright
