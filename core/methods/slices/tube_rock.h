// The rock in the cells of a tube, which may slope, and the ground in it that is barred.
#pragma once

#include "core/foundation/site/value_grid.h"
#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

// A sloping tube's cells are not boxes, so rock is first shared among boxes over the ground that it passes through,
// and then among its cells, column by column.
class Shear {
public:
    // `cells` are at the elevations that the level goes by; `layers` are the planes of the boxes.
    Shear(const TubePlace& place, int strike_axis, const Lattice& cells, std::vector<double> layers);

    const Lattice& ground() const { return ground_; }
    double stretch(int column) const;  // its height over that in name

    // Each takes a grid over the ground to one over the cells.
    Grid<double> summed(const Grid<double>& grid) const;
    template <class T>
    Grid<T> greatest(const Grid<T>& grid) const {
        Grid<T> found(grid.empty() ? Cell{} : shape_, std::numeric_limits<T>::lowest());
        for_each_cell(found.all(), [&](Cell c) {
            for (const Overlap& each : overlaps_[{c[strike_axis_], c[2], 0}])
                found[c] = std::max(found[c], grid[{c[0], c[1], each.layer}]);
        });
        return found;
    }

private:
    struct Overlap {
        int layer = 0;     // that the cell reaches anywhere
        double share = 0;  // of it that the cell holds
    };

    int strike_axis_;
    Cell shape_;
    Lattice ground_;
    Grid<std::vector<Overlap>> overlaps_;  // for each column and row
    std::vector<double> stretches_;
};

// Barred ground: a rectangle of rays, and a stretch across strike.
struct BarredBlock {
    std::array<int, 2> first_ray{}, end_ray{};  // along and up
    Interval across;
};

struct TubeRock {
    ValueGrid grid;
    std::vector<Grid<double>> fields;  // the sums of the local limits that are in use
    std::vector<double> stretches{};   // for each column of a tube that slopes: its height over that in name
    std::vector<BarredBlock> barred{};
};

// Ground within the pillar of a stope that is `taken` is barred too.
TubeRock rock_in_tube(const Site& site, const SliceRules& rules, const TubePlace& place, Lattice cells,
                      std::span<const PlacedStope> taken);

// The zones that a paying stope in the tube could follow: each holds some of its paying rock, unless missing rock pays.
std::vector<bool> zones_in(const Site& site, const TubePlace& place);

// The highest elevation of a box of the framework.
double top_of(const Site& site, const Box& box);

}  // namespace stopewright::slices
