// The surface of a set of cells, as closed, manifold solids with their flat faces merged.
//
// Faces are merged into rectangles, and each rectangle takes in every corner of another that lies on its sides, so
// there are no T-junctions. Where cells touch only along an edge or at a corner, each keeps points of its own.
#pragma once

#include <cstdint>

#include "core/foundation/geometry/lattice.h"

namespace stopewright {

using CellSet = Grid<std::uint8_t>;

// One solid for each group of cells that are joined by their faces.
std::vector<Mesh> mesh_cells(const CellSet& cells, const Lattice& lattice);

}  // namespace stopewright
