// The solid of a heading: its profile, swept along its centre line.
#pragma once

#include "core/foundation/geometry/convex.h"
#include "stopewright/access.h"

namespace stopewright {

// In world coordinates.
struct HeadingSolid {
    Mesh solid;
    std::vector<Convex> pieces;  // that fill it exactly
    std::size_t driven = 0;      // the first so many pieces are there already
};
HeadingSolid solid_of(const Heading& heading);

// The part of that solid between two chainages. Parts that follow each other share a face.
Mesh solid_between(const Heading& heading, double from_chainage, double to_chainage);

}  // namespace stopewright
