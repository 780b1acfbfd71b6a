// What each wall of one side adds to a run on the lattice: the sum of its two triangles, each of which is in many
// walls.
#pragma once

#include "core/methods/slices/bound/barred_points.h"
#include "core/methods/slices/bound/paying_reach.h"
#include "core/methods/slices/bound/ray_sums.h"

namespace stopewright::slices {

// Where no paying stope lies.
struct Ground {
    explicit Ground(const Terms& terms) : paying(terms), barred(terms) {}

    PayingReach paying;
    BarredPoints barred;
};

class WallWorth {
public:
    // It is of no use if the watch expires.
    WallWorth(const CornerLattice& lattice, int side, const WallBoxes& boxes, const Valuing& valuing,
              const Ground& ground, const Watch& watch);

    BothDiagonals at(int position) const;  // of corner 0

private:
    std::span<const CellBox> boxes_;
    int most_warp_;
    // With the right angle at each corner: for each position of the first of its three corners, a block of
    // how far on the other two are. Layer 0 is the worth; layer 1 is 0 if the triangle has paying rock on the stope's
    // side, and otherwise no_wall.
    std::array<std::vector<WallBlock>, 4> triangles_;
};

}  // namespace stopewright::slices
