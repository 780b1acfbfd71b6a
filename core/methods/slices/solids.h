// The solids that a stope in a tube makes.
#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// With its skins.
Mesh solid_of(const Tube& tube, const Slice& slice);

// The stopes of a tube as they are written: with their skins, and if they have any, without them too. `tube_number`
// tells the walls that they share from those of other tubes.
std::vector<PlacedStope> stopes_of(const Tube& tube, const Slices& slices, int tube_number);

}  // namespace stopewright::slices
