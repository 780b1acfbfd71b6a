#include "core/methods/envelope/field.h"

namespace stopewright {

namespace envelope {

CellSet neighbourhoods(const Field& field, const Scan& scan) {
    const Grid<double> sums = field.stope_sums(field.grid.value);
    const Grid<int> best = field.best_over(sums);
    const Cell shape = field.shape();
    CellSet cells(shape);
    for_each_cell({{}, {shape[scan.axes[0]], shape[scan.axes[1]], shape[scan.axes[2]]}}, [&](Cell step) {
        Cell c{};
        for (int n = 0; n < 3; ++n)
            c[scan.axes[n]] = scan.reversed[scan.axes[n]] ? shape[scan.axes[n]] - 1 - step[n] : step[n];
        if (cells[c] != 0 || field.grid.value[c] < 0 || sums.cells[best[c]] < 0) return;
        const CellBox stope = field.stope_at(sums.cell_at(best[c]));
        double added = 0;
        for_each_cell(stope, [&](Cell inside) { added += cells[inside] != 0 ? 0 : field.grid.value[inside]; });
        if (added >= 0) for_each_cell(stope, [&](Cell inside) { cells[inside] = 1; });
    });
    return cells;
}

}  // namespace envelope

using namespace envelope;

Layout solve_mvn(const Site& site, const BoxRules& rules, const Scan& scan, const Watch& watch) {
    return solve_each_field(site, rules, 0.2, watch, [&](const Field& field) { return neighbourhoods(field, scan); });
}

}  // namespace stopewright
