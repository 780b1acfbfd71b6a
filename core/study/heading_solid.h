// The solid of a heading: its profile, swept along its centre line.
#pragma once

#include <span>

#include "core/foundation/geometry/convex.h"
#include "stopewright/access.h"

namespace stopewright {

// In world coordinates.
Mesh solid_of(const Heading& heading);

// Convex pieces that fill that solid exactly. None reaches across any of the chainages in `cuts`, which must rise.
struct SweptPiece {
    Convex solid;
    double chainage = 0;  // in the middle of it
};
std::vector<SweptPiece> pieces_of(const Heading& heading, std::span<const double> cuts);

// The part of that solid between two chainages. Parts that follow each other share a face.
Mesh solid_between(const Heading& heading, double from_chainage, double to_chainage);

}  // namespace stopewright
