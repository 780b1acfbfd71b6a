#include "core/envelope/field.h"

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

}  // namespace stopewright::envelope
