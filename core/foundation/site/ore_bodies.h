// Finds the ground that is worth putting on a grid.
#pragma once

#include "core/foundation/site/site.h"

namespace stopewright {

// Boxes that do not overlap, and hold every cell within `reach` of paying rock. Barren ground between ore bodies is in
// none, so it costs neither time nor memory.
std::vector<CellBox> find_ore_bodies(const Site& site, Cell reach);

// Boxes that overlap give way to one around them both, until none do.
std::vector<CellBox> merged(const std::vector<CellBox>& boxes);

// Pieces small enough to be worked on between two looks at the clock, and no shorter than `least`.
std::vector<CellBox> cut_up(const CellBox& body, Cell least);

// How many of the first pieces are worked on whatever the time limit, so that a small job always has a whole answer.
std::size_t pieces_always_done(const std::vector<CellBox>& pieces);

double cells_in(std::span<const CellBox> boxes);

}  // namespace stopewright
