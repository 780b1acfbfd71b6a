// Running sums along rays through a tube, for one side's walls on a lattice. Near walls' are negated.
//
// They are raised so that for any true wall, the mean over its roundings is at least what the model's own rows give it.
#pragma once

#include "core/methods/slices/bound/corner_lattice.h"
#include "core/methods/slices/bound/margins.h"
#include "core/methods/slices/bound/rays.h"

namespace stopewright::slices {

// How a pass values the rock.
struct Valuing {
    ForLimits prices{};
    Raising raising = Raising::evenly;
    double most_value = 0;  // of any layout
};

// Of some walls, in pitches.
struct Extent {
    Window corners;
    std::array<int, 2> reach{};  // the most by which two corners differ along a wall, and up it
};

// Corners in pitches: that at the right angle, and how much further on those along from it and up or down from it are.
struct LatticeTriangle {
    int right_angle = 0;  // which corner of the wall
    int position = 0, along = 0, up = 0;
};

class RaySums {
public:
    static constexpr int run = 16;  // positions of a triangle that are summed together
    using Run = std::array<float, run>;

    // It is of no use if the watch expires.
    RaySums(const CornerLattice& lattice, int side, const Valuing& valuing, const Extent& extent, const Watch& watch);

    // For this triangle and the same at the next positions. Those with a corner outside the window mean nothing.
    Run sums(const LatticeTriangle& triangle) const;

    double magnitude() const { return magnitude_; }  // no wall's sum is further from 0

private:
    void store(int column, std::span<const double> sums);

    int first_, row_length_;
    std::array<std::vector<Ray>, 4> rays_;
    std::vector<float> sums_;  // for each column and each node of a pitch, a row with one sum for each pitch
    double magnitude_ = 0;
};

}  // namespace stopewright::slices
