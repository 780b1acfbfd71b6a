#include "core/foundation/site/value_grid.h"

#include "core/foundation/base/parallel.h"

namespace stopewright {
namespace {

ValueGrid empty_grid(const Site& site, Lattice lattice, bool with_grades) {
    const Cell shape = lattice.shape();
    check_grid_size(shape);
    ValueGrid grid{std::move(lattice), Grid<double>(shape), {}, {}, {}, {}, {}};
    for (const Zone& zone : site.zones) {
        if (with_grades || zone.limits.head_grade) grid.graded = Grid<double>(shape);
        if (!grid.graded.empty() || zone.limits.extra_cost != 0) grid.tonnes = Grid<double>(shape);
        if (zone.limits.max_waste) grid.waste = Grid<double>(shape);
        if (zone.region) grid.zone_volume.emplace_back(shape);
    }
    grid.barred = Grid<std::uint8_t>(shape);
    return grid;
}

void add(ValueGrid& grid, std::size_t cell, const Contents& contents) {
    grid.value.cells[cell] += contents.value;
    if (!grid.tonnes.empty()) grid.tonnes.cells[cell] += contents.tonnes;
    if (!grid.graded.empty()) grid.graded.cells[cell] += contents.graded;
    if (!grid.waste.empty()) grid.waste.cells[cell] += contents.waste;
}

void add_rows(const Site& site, std::span<const std::uint32_t> rows, const CellBox& slab, ValueGrid& grid,
              Grid<double>& filled) {
    const LatticeCutter cutter(grid.lattice, site.model_to_framework());
    const Vec3 up = site.framework.placement.rotation[2];
    const double datum = site.framework.placement.shift.z;
    for (const std::uint32_t row : rows) {
        const auto has_row = [&](const Region& r) { return r.is_of_rows() && r.has_row(row); };
        const bool barred = site.bars_row(row);
        const Box& block = site.model.blocks[row];
        cutter.cut(block, slab, [&](Cell c, double volume, Vec3 centroid) {
            const std::size_t cell = grid.value.index(c);
            const double elevation = dot(up, centroid) + datum;
            Contents contents = site.rock.piece(row, volume, elevation);
            contents.add(site.rock.piece(Rock::missing, volume, elevation), -1);
            add(grid, cell, contents);
            filled.cells[cell] += volume;
            // Single-precision faces leave slivers in the next cell, which must not bar it.
            if (barred && volume > 1e-3 * std::min(block.volume(), grid.lattice.box(c).volume()))
                grid.barred.cells[cell] = 1;
            for (std::size_t zone = 1; zone < site.zones.size(); ++zone)
                if (has_row(*site.zones[zone].region)) grid.zone_volume[zone - 1].cells[cell] += volume;
        });
    }
}

bool is_barred(const Site& site, const Box& cell) {
    const auto cuts = [&](const Interval& sill) {
        return cell.low.z < sill.high - 1e-6 && cell.high.z > sill.low + 1e-6;
    };
    return std::ranges::any_of(site.sill_pillars, cuts) ||
           std::ranges::any_of(site.exclude, [&](const Region& r) { return !r.is_of_rows() && r.touches(cell); }) ||
           std::ranges::any_of(site.include, [&](const Region& r) { return !r.is_of_rows() && !r.covers(cell); });
}

// Fills each cell with waste, which the rows have displaced. Where their rounded faces overlap, they have displaced
// more than there is, and that is put back.
void add_ground(const Site& site, const CellBox& slab, ValueGrid& grid, const Grid<double>& filled) {
    const Placement to_model = site.model_to_framework().inverse();
    const Box frame = site.model.frame.grown(1e-4);
    const bool all_inside = frame.holds(to_model.bounds(grid.lattice.bounds()));
    for_each_cell(slab, [&](Cell c) {
        const Box box = grid.lattice.box(c);
        const std::size_t cell = grid.value.index(c);
        add(grid, cell,
            site.rock.piece(Rock::missing, std::max(box.volume(), filled.cells[cell]),
                            site.framework.placement(box.centre()).z));
        if ((!all_inside && !frame.holds(to_model.bounds(box))) || is_barred(site, box)) grid.barred.cells[cell] = 1;
        for (std::size_t zone = 1; zone < site.zones.size(); ++zone)
            if (const Region& region = *site.zones[zone].region; !region.is_of_rows())
                grid.zone_volume[zone - 1].cells[cell] = region.volume_in(box);
    });
}

}  // namespace

void bar_by_price(ValueGrid& grid, double price) {
    for (std::size_t n = 0; n < grid.barred.cells.size(); ++n)
        if (grid.barred.cells[n] != 0) grid.value.cells[n] = -price;
}

ValueGrid regularise(const Site& site, Lattice lattice, std::span<const std::uint32_t> rows, bool with_grades) {
    ValueGrid grid = empty_grid(site, std::move(lattice), with_grades);
    const Cell shape = grid.value.shape;
    Grid<double> filled(shape);
    // Each cell takes its rows in the same order however many slabs there are.
    const int slabs = rows.size() + cell_count(shape) < 50'000 ? 1 : std::min(shape[0], thread_count());
    in_batches(shape[0], batch_count(shape[0], slabs), [&](std::size_t, std::size_t begin, std::size_t end) {
        const CellBox slab{{static_cast<int>(begin), 0, 0}, {static_cast<int>(end), shape[1], shape[2]}};
        add_rows(site, rows, slab, grid, filled);
        add_ground(site, slab, grid, filled);
    });
    if (std::ranges::count(grid.barred.cells, 1) == 0) grid.barred = {};
    return grid;
}

ValueGrid recovered_grid(const Site& site, Lattice lattice, std::span<const std::uint32_t> rows, bool with_grades) {
    ValueGrid grid = regularise(site, std::move(lattice), rows, with_grades);
    for (double& value : grid.value.cells) value *= site.zones[0].limits.mining_recovery;
    return grid;
}

}  // namespace stopewright
