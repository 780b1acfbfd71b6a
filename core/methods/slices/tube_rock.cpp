#include "core/methods/slices/tube_rock.h"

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

void bar_around(const SliceRules& rules, std::span<const PlacedStope> taken, ValueGrid& grid) {
    if (taken.empty()) return;
    if (grid.barred.empty()) grid.barred = Grid<std::uint8_t>(grid.value.shape);
    Vec3 before, after;
    before[rules.across_axis] = after[rules.across_axis] = rules.pillar[rules.across_axis];
    after.z = rules.pillar.z;
    for (const PlacedStope& stope : taken) {
        const Clipper solid(stope.solid);
        for_each_cell(grid.lattice.cells_in({solid.bounds().low - after, solid.bounds().high + before}), [&](Cell c) {
            const Box cell = grid.lattice.box(c);
            if (solid.inside({cell.low - before, cell.high + after}).volume > 1e-9) grid.barred[c] = 1;
        });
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

}  // namespace

Shear::Shear(const TubePlace& place, int strike_axis, const Lattice& cells, std::vector<double> layers)
    : strike_axis_(strike_axis), shape_(cells.shape()), ground_(cells), overlaps_({shape_[strike_axis], shape_[2], 1}) {
    ground_.planes[2] = std::move(layers);
    const std::vector<double>&along = cells.planes[strike_axis], &up = cells.planes[2], &real = ground_.planes[2];
    const Face face{{}, {along.front(), along.back()}, {up.front(), up.back()}, {}, {}, {}, 0, *place.elevations};
    for_each_cell(overlaps_.all(), [&](Cell c) {
        const auto at = [&](int end, int row) { return face.up_at(along[c[0] + end], up[row]); };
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
    const auto rock_in = [&](const Lattice& lattice) {
        TubeRock rock{regularise(site, lattice, place.rows), rules.local.sums_over(site, lattice, place.rows)};
        bar_around(rules, taken, rock.grid);
        return rock;
    };
    if (!place.elevations) return rock_in(cells);

    const Shear shear(place, rules.strike_axis, cells, layers_of(site.framework, place.reach(), cells.shape()[2]));
    TubeRock rock = rock_in(shear.ground());
    ValueGrid& grid = rock.grid;
    grid.lattice = std::move(cells);
    for (Grid<double>* each : {&grid.value, &grid.tonnes, &grid.graded, &grid.waste, &grid.over_cap})
        *each = shear.summed(*each);
    for (std::vector<Grid<double>>* several : {&grid.zone_volume, &rock.fields})
        for (Grid<double>& each : *several) each = shear.summed(each);
    grid.barred = shear.greatest(grid.barred);
    widen_barred(rules, place, grid);
    return rock;
}

}  // namespace stopewright::slices
