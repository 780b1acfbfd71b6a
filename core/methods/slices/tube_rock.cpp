#include "core/methods/slices/tube_rock.h"

#include "core/foundation/site/zoning.h"

namespace stopewright::slices {
namespace {

// The framework's own planes where they are few enough, since rows often end on them.
std::vector<double> layers_of(const Framework& framework, const Box& reach, int rows) {
    const double cell = framework.cell.z, count = reach.size().z / cell;
    if (count > 3 * rows) return even_planes(reach.low.z, reach.high.z, 3 * rows);
    const double pitch = cell / std::ceil(rows / count / 2);
    std::vector planes{reach.low.z};
    const double first = framework.origin.z + pitch * std::ceil((reach.low.z + 1e-6 - framework.origin.z) / pitch);
    for (int n = 0; first + n * pitch < reach.high.z - 1e-6; ++n) planes.push_back(first + n * pitch);
    planes.push_back(reach.high.z);
    return planes;
}

// Bars each cell that would reach the solid if it were grown so far towards the low and the high end of each axis.
void bar_around(const Mesh& mesh, Vec3 before, Vec3 after, ValueGrid& grid) {
    if (grid.barred.empty()) grid.barred = Grid<std::uint8_t>(grid.value.shape);
    const Clipper solid(mesh);
    for_each_cell(grid.lattice.cells_in({solid.bounds().low - after, solid.bounds().high + before}), [&](Cell c) {
        const Box cell = grid.lattice.box(c);
        if (solid.inside({cell.low - before, cell.high + after}).volume > 1e-9) grid.barred[c] = 1;
    });
}

void bar_around_solids(const SliceRules& rules, std::span<const PlacedStope> taken, std::span<const FixedSolid> fixed,
                       ValueGrid& grid) {
    Vec3 before, after;
    before[rules.across_axis] = after[rules.across_axis] = rules.pillar[rules.across_axis];
    after.z = rules.pillar.z;
    for (const PlacedStope& stope : taken) bar_around(stope.solid, before, after, grid);
    for (const FixedSolid& solid : fixed) {
        // A part-stope ends on the side of a ray, and must not bar the next ray by the rounding of its corners.
        Vec3 reach = solid.pillar;
        for (const int axis : {rules.strike_axis, rules.up_axis}) reach[axis] -= PlacedRegion::rounding;
        bar_around(*solid.solid, reach, reach, grid);
    }
}

// The rays take a tube that tapers for a parallelogram, and so misplace a wall by up to this many cells.
void widen_barred(const SliceRules& rules, const TubePlace& place, ValueGrid& grid) {
    const std::array<double, 4>& z = *place.elevations;
    const int w = rules.across_axis;
    const double error = std::abs(z[0] + z[3] - z[1] - z[2]) / 4 * rules.up_slope();
    const int cells = static_cast<int>(std::ceil(error / grid.lattice.box(Cell{}).size()[w] - 1e-6));
    const Grid<std::uint8_t> barred = grid.barred;
    for_each_cell(barred.all(), [&](Cell c) {
        for (int by = -cells; by <= cells && barred[c] != 0; ++by)
            if (barred.all().holds(moved(c, w, by))) grid.barred[moved(c, w, by)] = 1;
    });
}

// The stretches of one ray that are barred. One that reaches an end of the tube goes on for ever, so that no stope is
// pushed towards that end to escape it. `is_exact` finds where each starts and ends within its first and last cells.
std::vector<Interval> barred_stretches(const Site& site, const Rows& barred_rows, const ValueGrid& grid, Cell ray,
                                       int across, bool is_exact) {
    constexpr double far_away = 1e5;
    const int cells = grid.barred.shape[across];
    const auto part_of_cell = [&](int cell) {
        const Box box = grid.lattice.box(moved(ray, across, cell));
        return is_exact ? barred_part(site, barred_rows, box, across) : Interval{box.low[across], box.high[across]};
    };
    const auto is_barred_cell = [&](int cell) { return cell < cells && grid.barred[moved(ray, across, cell)] != 0; };
    const std::vector<double>& planes = grid.lattice.planes[across];
    std::vector<Interval> stretches;
    for (int first = 0; first < cells; ++first) {
        if (!is_barred_cell(first)) continue;
        int last = first;
        while (is_barred_cell(last + 1)) ++last;
        stretches.push_back({first == 0 ? planes.front() - far_away : part_of_cell(first).low,
                             last + 1 == cells ? planes.back() + far_away : part_of_cell(last).high});
        first = last;
    }
    return stretches;
}

// Joins the blocks that follow each other this way, 0 along or 1 up, and are otherwise alike.
void join_blocks(std::vector<BarredBlock>& blocks, int way) {
    const auto line_of = [&](const BarredBlock& block) {
        return std::tuple(block.across.low, block.across.high, block.first_ray[1 - way], block.end_ray[1 - way]);
    };
    std::ranges::sort(blocks, {},
                      [&](const BarredBlock& block) { return std::pair(line_of(block), block.first_ray[way]); });
    std::vector<BarredBlock> joined;
    for (const BarredBlock& block : blocks) {
        const bool follows = !joined.empty() && line_of(joined.back()) == line_of(block) &&
                             joined.back().end_ray[way] == block.first_ray[way];
        if (follows) {
            joined.back().end_ray[way] = block.end_ray[way];
        } else {
            joined.push_back(block);
        }
    }
    blocks = std::move(joined);
}

std::vector<BarredBlock> barred_blocks(const Site& site, const SliceRules& rules, const TubePlace& place,
                                       const ValueGrid& grid, bool is_exact) {
    if (grid.barred.empty()) return {};
    Rows rows;
    std::ranges::copy_if(place.rows, std::back_inserter(rows), [&](std::uint32_t row) { return site.bars_row(row); });
    Cell ray_count = grid.barred.shape;
    ray_count[rules.across_axis] = 1;
    std::vector<BarredBlock> blocks;
    for_each_cell({{}, ray_count}, [&](Cell ray) {
        const int column = ray[rules.strike_axis], row = ray[rules.up_axis];
        for (const Interval across : barred_stretches(site, rows, grid, ray, rules.across_axis, is_exact))
            blocks.push_back({{column, row}, {column + 1, row + 1}, across});
    });
    join_blocks(blocks, 1);
    join_blocks(blocks, 0);
    return blocks;
}

}  // namespace

Shear::Shear(const TubePlace& place, int strike_axis, const Lattice& cells, std::vector<double> layers)
    : strike_axis_(strike_axis), shape_(cells.shape()), ground_(cells), overlaps_({shape_[strike_axis], shape_[2], 1}) {
    ground_.planes[2] = std::move(layers);
    const std::vector<double>&along = cells.planes[strike_axis], &up = cells.planes[2], &real = ground_.planes[2];
    const Band side({along.front(), along.back()}, {up.front(), up.back()}, *place.elevations);
    for_each_cell(overlaps_.all(), [&](Cell c) {
        const auto at = [&](int end, int row) { return side.height_at(along[c[0] + end], up[row]); };
        const auto [least, most] =
            std::pair(std::min(at(0, c[1]), at(1, c[1])), std::max(at(0, c[1] + 1), at(1, c[1] + 1)));
        const double low = (at(0, c[1]) + at(1, c[1])) / 2, high = (at(0, c[1] + 1) + at(1, c[1] + 1)) / 2;
        for (int layer = 0; layer + 1 < std::ssize(real); ++layer) {
            if (real[layer + 1] < least + 1e-9 || real[layer] > most - 1e-9) continue;
            const double held = std::max(0.0, std::min(high, real[layer + 1]) - std::max(low, real[layer]));
            overlaps_[c].push_back({layer, held / (real[layer + 1] - real[layer])});
        }
        if (c[1] == 0) stretches_.push_back((high - low) / (up[1] - up[0]));
    });
}

double Shear::stretch(int column) const { return stretches_[column]; }

Grid<double> Shear::summed(const Grid<double>& grid) const {
    Grid<double> sums(grid.empty() ? Cell{} : shape_);
    for_each_cell(sums.all(), [&](Cell c) {
        for (const auto& [layer, share] : overlaps_[{c[strike_axis_], c[2], 0}])
            sums[c] += share * grid[{c[0], c[1], layer}];
    });
    return sums;
}

TubeRock rock_in_tube(const Site& site, const SliceRules& rules, const TubePlace& place, Lattice cells,
                      std::span<const PlacedStope> taken) {
    const std::vector<FixedSolid> fixed = place.fixed_within(rules);
    const auto rock_in = [&](const Lattice& lattice) {
        TubeRock rock{regularise(site, lattice, place.rows), rules.local.sums_over(site, lattice, place.rows)};
        bar_around_solids(rules, taken, fixed, rock.grid);
        return rock;
    };
    if (!place.elevations) {
        TubeRock rock = rock_in(cells);
        rock.barred = barred_blocks(site, rules, place, rock.grid, taken.empty() && fixed.empty());
        return rock;
    }

    const Shear shear(place, rules.strike_axis, cells, layers_of(site.framework, place.reach(), cells.shape()[2]));
    TubeRock rock = rock_in(shear.ground());
    ValueGrid& grid = rock.grid;
    grid.lattice = std::move(cells);
    for (Grid<double>* each :
         {&grid.value, &grid.tonnes, &grid.graded, &grid.waste, &grid.over_cap, &grid.extra_head_grade})
        *each = shear.summed(*each);
    for (std::vector<Grid<double>>* several : {&grid.zone_volume, &rock.fields})
        for (Grid<double>& each : *several) each = shear.summed(each);
    grid.barred = shear.greatest(grid.barred);
    widen_barred(rules, place, grid);
    rock.barred = barred_blocks(site, rules, place, grid, false);
    for (int column = 0; column < grid.value.shape[rules.strike_axis]; ++column)
        rock.stretches.push_back(shear.stretch(column));
    return rock;
}

double top_of(const Site& site, const Box& box) { return site.framework.to_world.placement().bounds(box).high.z; }

std::vector<bool> zones_in(const Site& site, const TubePlace& place) {
    const Contents missing = site.rock.piece(Rock::missing, 1, top_of(site, place.box));
    const bool missing_pays =
        std::ranges::any_of(site.zones, [&](const PlacedZone& zone) { return zone.limits.rock_value(missing) > 0; });
    std::vector<bool> found(site.zones.size(), missing_pays || site.zones.size() == 1);
    if (found[0]) return found;
    std::vector<double> volumes(site.zones.size());
    for (const std::uint32_t row : place.rows) {
        if (!site.could_pay(row)) continue;
        const double whole = site.block(row).volume();
        share_among_zones(site, row, site.reach_of(row), whole, volumes);
        for (std::size_t zone = 1; zone < volumes.size(); ++zone) found[zone] = found[zone] || volumes[zone] > 0;
        // Zones may overlap, so only one that holds the whole row leaves none of it outside.
        found[0] = found[0] || *std::max_element(volumes.begin() + 1, volumes.end()) < whole * (1 - 1e-9);
    }
    if (std::ranges::count(found, true) == 0) found[0] = true;
    return found;
}

}  // namespace stopewright::slices
