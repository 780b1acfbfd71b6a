#pragma once

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// Up to three turns, as Datamine states them: each about the already turned axis (1 = X, 2 = Y, 3 = Z, 0 = no
// turn), clockwise seen from that axis's positive end.
struct Turns {
    std::array<double, 3> degrees{};
    std::array<int, 3> axes{3, 1, 3};
};

// Where one set of coordinates lies in another: outer = shift + rotation x inner.
struct Placement {
    std::array<Vec3, 3> rotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  // rows
    Vec3 shift;

    Vec3 turn(Vec3 v) const { return {dot(rotation[0], v), dot(rotation[1], v), dot(rotation[2], v)}; }
    Vec3 operator()(Vec3 point) const { return turn(point) + shift; }
    Box bounds(const Box& box) const;
    Placement inverse() const;
    bool is_unturned() const {
        return std::abs(rotation[0].y) < 1e-13 && std::abs(rotation[1].x) < 1e-13 && rotation[0].x > 0 && is_upright();
    }
    bool is_upright() const { return std::hypot(rotation[2].x, rotation[2].y) < 1e-13 && rotation[2].z > 0; }
};

// `inner`, then `outer`.
Placement operator*(const Placement& outer, const Placement& inner);

// Turned, and with the inner point `pivot` at the outer point `at`.
Placement placed(const Turns& turns, Vec3 pivot, Vec3 at);

}  // namespace stopewright
