// Samanta's stope boundary: the best start and end of each row along strike, and within each stope block a
// trough and end walls.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/value_grid.h"

namespace stopewright {

struct BoundaryRules {
    int strike_axis = 0;
    std::optional<Vec3> block;  // the largest stope block along strike, across it and up; without it, rows alone
    std::vector<double> trough_angles, wall_angles;  // in degrees; a wall past 90 overhangs
    std::optional<double> trough_position;           // as a share of the block's width; by default the best
};

Layout solve_boundary(const Site& site, const BoundaryRules& rules, const Watch& watch);

// The best stope within a grid, exactly valued; none if nothing pays.
std::optional<std::pair<Mesh, double>> best_trough_stope(const ValueGrid& grid, const BoundaryRules& rules);

}  // namespace stopewright
