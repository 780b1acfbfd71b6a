#pragma once

#include <functional>

#include "core/foundation/layout/cell_layout.h"
#include "core/foundation/site/patches.h"
#include "core/foundation/site/value_grid.h"
#include "core/methods/envelope/envelopes.h"

namespace stopewright::envelope {

// One patch, and where a minimum stope may stand in it. A position is the stope's lowest cell.
struct Field {
    Field(const Site& site, const BoxRules& rules, const Patch& patch, bool with_grades);

    ValueGrid grid;
    Cell size{};
    CellSet allowed;
    std::vector<bool> is_floor;  // for each layer

    Cell shape() const { return allowed.shape; }
    CellBox stope_at(Cell position) const { return {position, position + size}; }
    CellBox positions_over(const CellBox& cells) const {
        return common({cells.low - size + Cell{1, 1, 1}, cells.high}, allowed.all());
    }
    double value_of(const CellSet& cells) const { return sum_over(cells, grid.value); }
    Layout layout_of(const CellSet& cells) const;

    Grid<double> stope_sums(const Grid<double>& quantity) const;  // minus infinity where a stope may not stand
    // For each cell, the position of the best-scoring stope over it; the first, among equals.
    Grid<int> best_over(const Grid<double>& score) const;
    Grid<int> cover_count(const CellSet& positions) const;
    CellSet cover(const CellSet& positions) const;
    CellSet positions_within(const CellSet& cells) const;
};

Patches patches_for(const Site& site, const BoxRules& rules, double pace, const Watch& watch);

// The cells that `solve` chooses in each field, as solids.
Layout solve_each_field(const Site& site, const BoxRules& rules, double pace, const Watch& watch,
                        const std::function<CellSet(const Field&)>& solve);

// Adds stopes to `cells`, the best first, while any adds value.
CellSet grow(const Field& field, CellSet cells, const Watch& watch);

CellSet neighbourhoods(const Field& field, const Scan& scan);

// What a floating stope must meet. Without a cut-off, ore is what pays and a stope must pay.
struct Pass {
    std::optional<double> cutoff, head_grade, max_waste;
};
std::vector<Pass> passes_of(const Site& site, std::optional<double> cutoff, const std::vector<double>& cutoffs);
std::array<CellSet, 2> inner_and_outer(const Field& field, const Pass& pass);

}  // namespace stopewright::envelope
