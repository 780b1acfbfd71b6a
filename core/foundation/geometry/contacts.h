// Where solids touch each other.
#pragma once

#include "core/foundation/geometry/mesh.h"
#include "core/foundation/geometry/polygon.h"

namespace stopewright {

// The part of one triangle that lies against a triangle of another solid.
struct Contact {
    std::array<int, 2> solids{};  // the lower number first
    Polygon patch;                // anticlockwise, seen from outside the first
    Vec3 normal;                  // out of the first
    double area = 0;
};

// Faces touch if they look at each other across no more than the millimetres that hosts round to.
std::vector<Contact> contacts_between(std::span<const Mesh* const> solids);

}  // namespace stopewright
