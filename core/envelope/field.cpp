#include "core/envelope/field.h"

#include <functional>
#include <numeric>

#include "core/site/patches.h"

namespace stopewright::envelope {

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

std::vector<Field> make_fields(const Site& site, const BoxRules& rules, bool with_grades) {
    const Floors floors(site.framework, rules);
    const Cell size = rules.sizes[0].min;
    std::vector<Field> fields;
    for (const Patch& patch : find_patches(site, size)) {
        Field& field =
            fields.emplace_back(Field{regularise(site, site.framework.lattice(patch.cells), patch.rows, with_grades),
                                      size,
                                      CellSet(patch.cells.shape()),
                                      {}});
        for (double& value : field.grid.value.cells) value *= site.zones[0].limits.mining_recovery;
        for (int z = patch.cells.low[2]; z < patch.cells.high[2]; ++z)
            field.is_floor.push_back(floors.allows(z, size[2]));
        const BoxSums<int> barred(field.grid.barred);
        for_each_cell({{}, field.shape() - size + Cell{1, 1, 1}}, [&](Cell c) {
            field.allowed[c] = field.is_floor[c[2]] && barred(field.stope_at(c)) == 0 ? 1 : 0;
        });
    }
    return fields;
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

Layout layout_of(const std::vector<Field>& fields, const std::function<CellSet(const Field&)>& solve) {
    Layout layout;
    for (const Field& field : fields) {
        const CellSet cells = solve(field);
        layout.value += field.value_of(cells);
        add_stopes(layout, cells, field.grid.lattice);
    }
    return layout;
}

}  // namespace stopewright::envelope
