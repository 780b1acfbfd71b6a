// Regularising: from rows of any size to the cells that a method works on.
#pragma once

#include <span>

#include "core/foundation/site/site.h"

namespace stopewright {

// Rock summed over a lattice in the framework's axes. Grids that no rule needs are left empty.
struct ValueGrid {
    Lattice lattice;
    Grid<double> value, tonnes, graded, waste, over_cap, extra_head_grade;
    Grid<std::uint8_t> barred;              // 1 where any part of the cell must stay
    std::vector<Grid<double>> zone_volume;  // of paying rock, for each zone if there are several

    // What is not summed is 0.
    Contents contents(Cell cell) const;
};

// Shares `rows` among the cells by exact overlap. What they leave uncovered is waste, never free.
ValueGrid regularise(const Site& site, Lattice lattice, std::span<const std::uint32_t> rows, bool with_grades = false);

// For methods that see only values, and no zones: the same, with values after mining recovery.
ValueGrid recovered_grid(const Site& site, Lattice lattice, std::span<const std::uint32_t> rows,
                         bool with_grades = false);

// Whether the box leaves the model, or reaches ground that a sill, `include` or `exclude` bars. Rows that are barred by
// a field are not looked at.
bool may_be_barred(const Site& site, const Box& box);

// Where, along this axis, the barred ground of a barred cell lies. It errs on the wide side. `barred_rows` must hold
// every such row that reaches the cell.
Interval barred_part(const Site& site, std::span<const std::uint32_t> barred_rows, const Box& cell, int axis);

// Makes each barred cell cost `price`.
void bar_by_price(ValueGrid& grid, double price);

}  // namespace stopewright
