// For methods whose answer is a set of cells.
#pragma once

#include "core/foundation/geometry/cell_mesh.h"
#include "core/foundation/layout/layout.h"

namespace stopewright {

inline double sum_over(const CellSet& cells, const Grid<double>& quantity) {
    double sum = 0;
    for (std::size_t n = 0; n < cells.cells.size(); ++n) sum += cells.cells[n] != 0 ? quantity.cells[n] : 0;
    return sum;
}

// Each separate piece becomes a stope.
inline void add_stopes(Layout& layout, const CellSet& cells, const Lattice& lattice) {
    for (Mesh& solid : mesh_cells(cells, lattice)) layout.stopes.emplace_back().solid = std::move(solid);
}

inline void add_envelope(Layout& layout, const std::string& name, const CellSet& cells, const Lattice& lattice) {
    for (Mesh& solid : mesh_cells(cells, lattice)) layout.envelopes.push_back({name, std::move(solid)});
}

// The stopes, envelopes and values of all.
inline Layout joined(std::vector<Layout> parts) {
    Layout all;
    for (Layout& part : parts) {
        std::ranges::move(part.stopes, std::back_inserter(all.stopes));
        std::ranges::move(part.envelopes, std::back_inserter(all.envelopes));
        all.value += part.value;
    }
    return all;
}

}  // namespace stopewright
