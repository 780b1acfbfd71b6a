// Finds the ground that is worth putting on a grid.
#pragma once

#include "core/site/site.h"

namespace stopewright {

// The cells around one body of ore, and the rows that reach them.
struct Patch {
    CellBox cells;
    Rows rows;
};

// Patches that hold every cell within `reach` of paying rock and do not overlap. Barren ground between ore bodies
// is in none, so it costs neither time nor memory.
std::vector<Patch> find_patches(const Site& site, Cell reach);

// For each box in the framework's axes, the rows that may overlap it.
std::vector<Rows> rows_in(const Site& site, const std::vector<Box>& boxes);

}  // namespace stopewright
