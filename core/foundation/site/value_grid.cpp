#include "core/foundation/site/value_grid.h"

#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/foundation/site/zoning.h"

namespace stopewright {
namespace {

constexpr double sliver = 1e-3;       // of a row or cell: what single-precision faces leave in the next cell
constexpr double on_the_edge = 1e-4;  // how far past the model's frame rounding may carry a turned cell

ValueGrid empty_grid(const Site& site, Lattice lattice, bool with_grades) {
    const Cell shape = lattice.shape();
    check_grid_size(shape);
    ValueGrid grid{std::move(lattice), Grid<double>(shape), {}, {}, {}, {}, {}, {}, {}};
    for (const PlacedZone& zone : site.zones) {
        if (with_grades || zone.limits.head_grade) grid.graded = Grid<double>(shape);
        if (zone.limits.overrides_field) grid.extra_head_grade = Grid<double>(shape);
        if (zone.limits.has_cap) grid.over_cap = Grid<double>(shape);
        if (!grid.graded.empty() || zone.limits.has_cap || zone.limits.extra_cost != 0 ||
            zone.limits.needs_confidence())
            grid.tonnes = Grid<double>(shape);
        if (zone.limits.max_waste) grid.waste = Grid<double>(shape);
        if (site.zones.size() > 1) grid.zone_volume.emplace_back(shape);
    }
    grid.barred = Grid<std::uint8_t>(shape);
    return grid;
}

void add(ValueGrid& grid, std::size_t cell, const Contents& contents) {
    grid.value.cells[cell] += contents.value;
    if (!grid.tonnes.empty()) grid.tonnes.cells[cell] += contents.tonnes;
    if (!grid.graded.empty()) grid.graded.cells[cell] += contents.graded;
    if (!grid.waste.empty()) grid.waste.cells[cell] += contents.waste;
    if (!grid.over_cap.empty()) grid.over_cap.cells[cell] += contents.over_cap;
    if (!grid.extra_head_grade.empty()) grid.extra_head_grade.cells[cell] += contents.extra_head_grade;
}

void add_rows(const Site& site, std::span<const std::uint32_t> rows, const CellBox& slab, ValueGrid& grid,
              Grid<double>& filled) {
    const LatticeCutter cutter(grid.lattice, site.model_to_framework);
    const Vec3 up = site.framework.to_world.placement().rotation[2];
    const double datum = site.framework.to_world.placement().shift.z;
    std::vector<double> in_zones(grid.zone_volume.size());
    for (const std::uint32_t row : rows) {
        const bool sways_zone = !in_zones.empty() && site.could_pay(row);
        const bool barred = site.bars_row(row);
        const ModelBox block = site.block(row);
        cutter.cut(block, slab, [&](Cell c, double volume, Vec3 centroid) {
            const std::size_t cell = grid.value.index(c);
            const double elevation = dot(up, centroid) + datum;
            Contents contents = site.rock.piece(row, volume, elevation);
            contents.add(site.rock.piece(Rock::missing, volume, elevation), -1);
            add(grid, cell, contents);
            filled.cells[cell] += volume;
            if (barred && volume > sliver * std::min(block.volume(), grid.lattice.box(c).volume()))
                grid.barred.cells[cell] = 1;
            if (!sways_zone) return;
            share_among_zones(site, row, grid.lattice.box(c), volume, in_zones);
            for (std::size_t zone = 0; zone < in_zones.size(); ++zone)
                grid.zone_volume[zone].cells[cell] += in_zones[zone];
        });
    }
}

// A region that was drawn up to a cell's face may reach past it by the rounding of its corners, and does not bar it.
bool is_barred(const Site& site, const Box& cell) {
    const auto cuts = [&](const Interval& sill) {
        return cell.low.z < sill.high - 1e-6 && cell.high.z > sill.low + 1e-6;
    };
    const Vec3 inset = lowest(cell.size() * 0.25, Vec3{1, 1, 1} * PlacedRegion::rounding);
    const Box inner{cell.low + inset, cell.high - inset};
    return std::ranges::any_of(site.sill_pillars, cuts) ||
           std::ranges::any_of(site.exclude,
                               [&](const PlacedRegion& r) { return !r.is_of_rows() && r.touches(inner); }) ||
           std::ranges::any_of(site.include,
                               [&](const PlacedRegion& r) { return !r.is_of_rows() && !r.covers(inner); });
}

// Fills each cell with waste, which the rows have displaced. Where their rounded faces overlap, they have displaced
// more than there is, and that is put back.
void add_ground(const Site& site, const CellBox& slab, ValueGrid& grid, const Grid<double>& filled) {
    const Placement to_model = site.model_to_framework.inverse().placement();
    const Box frame = site.frame().in_model_axes().grown(on_the_edge);
    const bool all_inside = frame.holds(to_model.bounds(grid.lattice.bounds()));
    const bool all_open = !is_barred(site, grid.lattice.bounds());
    for_each_cell(slab, [&](Cell c) {
        const Box box = grid.lattice.box(c);
        const std::size_t cell = grid.value.index(c);
        add(grid, cell,
            site.rock.piece(Rock::missing, std::max(box.volume(), filled.cells[cell]),
                            site.framework.to_world(box.centre()).elevation));
        const bool is_outside = !all_inside && !frame.holds(to_model.bounds(box));
        if (is_outside || (!all_open && is_barred(site, box))) grid.barred.cells[cell] = 1;
    });
}

}  // namespace

Contents ValueGrid::contents(Cell cell) const {
    const auto in = [&](const Grid<double>& grid) { return grid.empty() ? 0 : grid[cell]; };
    return {lattice.box(cell).volume(), in(tonnes), in(value), in(graded), in(waste), in(over_cap),
            in(extra_head_grade)};
}

bool may_be_barred(const Site& site, const Box& box) {
    const Placement to_model = site.model_to_framework.inverse().placement();
    return !site.frame().in_model_axes().grown(on_the_edge).holds(to_model.bounds(box)) || is_barred(site, box);
}

Interval barred_part(const Site& site, std::span<const std::uint32_t> barred_rows, const Box& cell, int axis) {
    constexpr int halvings = 6;
    Rows rows;
    std::ranges::copy_if(barred_rows, std::back_inserter(rows),
                         [&](std::uint32_t row) { return overlap(site.reach_of(row), cell); });
    const auto is_clear = [&](double from, double to) {
        Box part = cell;
        std::tie(part.low[axis], part.high[axis]) = std::minmax(from, to);
        return !may_be_barred(site, part) &&
               std::ranges::none_of(rows, [&](std::uint32_t row) { return overlap(site.reach_of(row), part); });
    };
    const auto clear_until = [&](double start, double end) {
        double clear = start, step = end - start;
        for (int n = 0; n < halvings; ++n) {
            step /= 2;
            if (is_clear(start, clear + step)) clear += step;
        }
        return clear;
    };
    const Interval found{clear_until(cell.low[axis], cell.high[axis]), clear_until(cell.high[axis], cell.low[axis])};
    if (found.low >= found.high) return {cell.low[axis], cell.high[axis]};
    return {std::max(cell.low[axis], found.low - PlacedRegion::rounding),
            std::min(cell.high[axis], found.high + PlacedRegion::rounding)};
}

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
    const StopeLimits& limits = site.zones[0].limits;
    for (double& value : grid.value.cells) value *= limits.mining_recovery;
    if (limits.fill_cost > 0)
        for_each_cell(grid.value.all(),
                      [&](Cell c) { grid.value[c] -= limits.fill_cost * grid.lattice.box(c).volume(); });
    return grid;
}

}  // namespace stopewright
