// Walls whose corners lie a whole number of pitches along a tube.
//
// Take any layout, add one random length of up to a pitch to all its corners, and round each down. Every corner keeps
// its mean, and every difference between two corners becomes one of the two whole numbers of pitches around it. So the
// result always keeps the lattice's rules, which are the job's own, loosened to whole pitches.
#pragma once

#include "core/methods/slices/bound/longest_path.h"
#include "core/methods/slices/bound/terms.h"

namespace stopewright::slices {

class CornerLattice {
public:
    // Of the pitches near this one, that which loosens the widths and the pillar least. `layout` shows which of them
    // bind. There is none if a stope and its pillar would be less than a pitch, or the tube too many.
    static std::optional<CornerLattice> near_pitch(const Terms& terms, double pitch, const Slices& layout);

    const Terms& terms() const { return *terms_; }
    double pitch() const { return pitch_; }
    double depth(int side, double corner) const { return origin_ + side * far_shift_ + corner * pitch_; }
    Wall wall(int side, const LatticeWall& wall) const;

    LatticeRules rules() const;
    bool allows_triangle(int side, int along, int up) const;  // whose corners differ by these
    int most_warp() const;                                    // of corners 0 and 3 against 1 and 2
    Window corners(int side) const;                           // where any may lie

    // These hold every rounding of every wall of a paying stope.
    WallBoxes all_walls() const;
    // And these of every such wall that has a rounding to another lattice in `boxes`.
    WallBoxes walls_near(const CornerLattice& other, const WallBoxes& boxes) const;

private:
    CornerLattice(const Terms& terms, double pitch, double far_shift);

    int at_most(double length) const;  // in whole pitches
    int at_least(double length) const { return -at_most(-length); }

    const Terms* terms_;
    double pitch_, origin_;
    double far_shift_;  // of the far walls' lattice from the near walls'
    double strike_slope_, up_slope_, footwall_slope_, hangingwall_slope_;
    std::array<int, 2> reach_{};
};

}  // namespace stopewright::slices
