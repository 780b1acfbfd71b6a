// Lifts and rooms are worked from inside, so those that touch need only one way in between them. Such a group is a
// district: the drifts of one lift, or panels of rooms that connect. It is measured on the solids.
#pragma once

#include <span>

#include "core/foundation/geometry/vec3.h"
#include "stopewright/access.h"

namespace stopewright {

// Stopes are given by their indexes in the design.
struct Districts {
    std::vector<int> of_stope;              // negative for an open stope
    std::vector<std::vector<int>> members;  // of each district
    std::vector<std::vector<int>> beside;   // each stope: those of its district that it opens into
};

Districts districts_of(const Design& design);

// For each stope, the one through which it is entered: the next on the shortest way to where a heading reaches its
// district. Negative for any other stope. `entries` has that point for each stope, if it is reached.
std::vector<int> stopes_entered_through(const Design& design, const Districts& districts,
                                        std::span<const std::optional<Vec3>> entries);

// For each stope, those without which it cannot be in the design: the one that it is entered through, and for a drift
// the rest of its lift.
std::vector<std::vector<int>> needs_within_districts(const Design& design, std::span<const int> entered_through);

// As above, for a design's own development.
std::vector<int> stopes_entered_through(const Design& design, const Development& development);

}  // namespace stopewright
