#include "core/boundary/boundary.h"

#include <tuple>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/layout/cell_layout.h"

namespace stopewright {
namespace {

// The integer program separates by row, and a row's best run is its largest sum.
CellSet best_runs(const ValueGrid& grid, int axis) {
    CellSet cells(grid.value.shape);
    const int count = cells.shape[axis];
    for_each_cell({{}, moved(cells.shape, axis, 1 - count)}, [&](Cell row) {
        double best = 0, sum = 0;
        int best_start = 0, best_end = 0;
        for (int start = 0, end = 1; end <= count; ++end) {
            const Cell c = moved(row, axis, end - 1);
            sum += grid.value[c];
            if (sum <= 0 || (!grid.barred.empty() && grid.barred[c] != 0)) std::tie(sum, start) = std::pair(0.0, end);
            if (sum > best) std::tie(best, best_start, best_end) = std::tuple(sum, start, end);
        }
        for (int n = best_start; n < best_end; ++n) cells[moved(row, axis, n)] = 1;
    });
    return cells;
}

CellBox bounds_within(const CellSet& cells, const CellBox& among) {
    CellBox box;
    for_each_cell(among, [&](Cell c) {
        if (cells[c] != 0) box.add({c, c + Cell{1, 1, 1}});
    });
    return box;
}

// The fewest equal blocks that are no larger than the limit, each cut down to the boundary within it.
Grid<CellBox> stope_blocks(const CellSet& cells, Vec3 cell, const BoundaryRules& rules) {
    const CellBox body = bounds_within(cells, cells.all());
    Vec3 largest = *rules.block;
    if (rules.strike_axis == 1) std::swap(largest.x, largest.y);
    Cell counts{};
    for (int a = 0; a < 3; ++a) {
        if (largest[a] < cell[a] - 1e-9)
            throw InputError("stopes.stope_block: {} is less than a cell, which is {}; enlarge it", largest[a],
                             cell[a]);
        counts[a] = static_cast<int>(std::ceil(body.shape()[a] / std::floor(largest[a] / cell[a] + 1e-9)));
    }
    Grid<CellBox> blocks(counts);
    for_each_cell(blocks.all(), [&](Cell n) {
        CellBox block;
        for (int a = 0; a < 3; ++a) {
            block.low[a] = body.low[a] + body.shape()[a] * n[a] / counts[a];
            block.high[a] = body.low[a] + body.shape()[a] * (n[a] + 1) / counts[a];
        }
        blocks[n] = bounds_within(cells, block);
    });
    return blocks;
}

}  // namespace

Layout solve_boundary(const Site& site, const BoundaryRules& rules, const Watch& watch) {
    Layout layout;
    layout.strike_axis = rules.strike_axis;
    layout.across_axis = 1 - rules.strike_axis;
    ValueGrid grid = grid_around_ore(site, {});
    const CellSet cells = best_runs(grid, rules.strike_axis);
    const double whole_body = sum_over(cells, grid.value);
    if (!rules.block) {
        add_stopes(layout, cells, grid.lattice);
        layout.bound = layout.value = whole_body;
        layout.bound_covers = "every boundary with one start and one end in each row of cells";
        layout.stop_reason = StopReason::optimal;
        return layout;
    }

    bar_by_price(grid, 1e6 * whole_body);
    const Grid<CellBox> blocks = stope_blocks(cells, site.framework.cell, rules);
    std::vector<std::optional<std::pair<Mesh, double>>> stopes(blocks.cells.size());
    in_parallel(stopes.size(), [&](std::size_t n) {
        if (!blocks.cells[n].empty() && !watch.expired())
            stopes[n] = best_trough_stope(grid.value, grid.lattice, blocks.cells[n], rules);
    });
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        if (!stopes[n]) continue;
        layout.stopes.push_back({stopes[n]->first,
                                 {},
                                 blocks.cell_at(n)[2] + 1,
                                 blocks.cell_at(n)[rules.strike_axis] + 1,
                                 0,
                                 false,
                                 {},
                                 {}});
        layout.value += stopes[n]->second;
    }
    add_envelope(layout, "BOUNDARY", cells, grid.lattice);
    layout.figures.push_back({"whole_body_value", whole_body});
    layout.figures.push_back({"whole_body_tonnes", sum_over(cells, grid.tonnes)});
    layout.notes.push_back(fmt::format("The whole-body boundary, in envelopes.*, is worth {}.", grouped(whole_body)));
    layout.stop_reason = watch.reason(StopReason::finished);
    return layout;
}

}  // namespace stopewright
