#include "core/methods/envelope/field.h"

#include <functional>
#include <numeric>

namespace stopewright::envelope {

Field::Field(const Site& site, const BoxRules& rules, const Patch& patch, bool with_grades)
    : grid(recovered_grid(site, site.framework.lattice(patch.cells), patch.rows, with_grades)),
      size(rules.sizes[0].min),
      allowed(patch.cells.shape()) {
    const Floors floors(site.framework, rules);
    for (int z = patch.cells.low[2]; z < patch.cells.high[2]; ++z) is_floor.push_back(floors.allows(z, size[2]));
    const BoxSums<int> barred(grid.barred);
    for_each_cell({{}, shape() - size + Cell{1, 1, 1}},
                  [&](Cell c) { allowed[c] = is_floor[c[2]] && barred(stope_at(c)) == 0 ? 1 : 0; });
}

Grid<double> Field::stope_sums(const Grid<double>& quantity) const {
    const BoxSums<double> sums(quantity);
    Grid<double> result(shape(), -infinity);
    for_each_cell(result.all(), [&](Cell c) {
        if (allowed[c] != 0) result[c] = sums(stope_at(c));
    });
    return result;
}

Grid<int> Field::cover_count(const CellSet& positions) const {
    Grid<int> count(shape() + Cell{1, 1, 1});
    for_each_cell(positions.all(), [&](Cell c) {
        if (positions[c] != 0) count.mark(stope_at(c), 1);
    });
    count.accumulate();
    return count;
}

CellSet Field::cover(const CellSet& positions) const {
    const Grid<int> count = cover_count(positions);
    CellSet cells(shape());
    for_each_cell(cells.all(), [&](Cell c) { cells[c] = count[c] > 0 ? 1 : 0; });
    return cells;
}

CellSet Field::positions_within(const CellSet& cells) const {
    const BoxSums<int> sums(cells);
    CellSet positions(shape());
    for_each_cell(cells.all(), [&](Cell c) {
        positions[c] =
            cells[c] != 0 && allowed[c] != 0 && sums(stope_at(c)) == static_cast<int>(cell_count(size)) ? 1 : 0;
    });
    return positions;
}

// One axis at a time.
Grid<int> Field::best_over(const Grid<double>& score) const {
    Grid<int> best(shape());
    std::iota(best.cells.begin(), best.cells.end(), 0);
    for (int axis = 2; axis >= 0; --axis) {
        const Grid<int> before = best;
        const std::size_t stride = best.index(moved({}, axis, 1));
        for_each_cell(best.all(), [&](Cell c) {
            const std::size_t at = best.index(c);
            for (int back = 1; back < size[axis] && back <= c[axis]; ++back)
                if (const int other = before.cells[at - back * stride];
                    score.cells[other] >= score.cells[best.cells[at]])
                    best.cells[at] = other;
        });
    }
    return best;
}

Layout Field::layout_of(const CellSet& cells) const {
    Layout layout;
    layout.value = value_of(cells);
    add_stopes(layout, cells, grid.lattice);
    return layout;
}

Patches patches_for(const Site& site, const BoxRules& rules, double pace, const Watch& watch) {
    const Cell size = rules.sizes[0].min;
    return {site, find_ore_bodies(site, size), {4 * size[0], 4 * size[1], 4 * size[2]}, pace, watch};
}

Layout solve_each_field(const Site& site, const BoxRules& rules, double pace, const Watch& watch,
                        const std::function<CellSet(const Field&)>& solve) {
    Patches patches = patches_for(site, rules, pace, watch);
    std::vector<Layout> parts(patches.size());
    patches.work_through(watch.step(0.95), [&](std::size_t n, const Patch& patch) {
        const Field field(site, rules, patch, false);
        parts[n] = field.layout_of(solve(field));
    });
    Layout layout = joined(std::move(parts));
    patches.explain(layout);
    return layout;
}

}  // namespace stopewright::envelope
