// The best run of stopes through a tube with walls on a lattice, exactly.
//
// A near wall takes on the best far wall at least a pillar behind it, or nothing. A far wall takes on the best near
// wall within the widths behind it. Both maxima separate by corner, so one sweep along corner 0 finds any number of
// stopes, at a few dozen operations for each wall.
//
// Walls with different diagonals come nearest or furthest at their centres. That limit ties one wall's corners 0 and 3
// to the other's 1 and 2, and is applied half way, when the maximum has been taken over just one of those pairs.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/foundation/base/watch.h"
#include "core/methods/slices/bound/wall_block.h"

namespace stopewright::slices {

// By how much one wall may lie ahead of another: at each corner, and in the sum of the two on its diagonal.
struct Apart {
    Window corners, diagonal;
};

struct LatticeRules {
    Apart width, pillar;       // a width is never less than 0, nor a pillar less than 1
    std::array<int, 2> reach;  // the most by which two corners differ along a wall, and up it
};

// For near walls and for far, and each position of corner 0 from 0, where the other corners may lie.
using WallBoxes = std::array<std::vector<CellBox>, 2>;

using BothDiagonals = std::array<WallBlock, 2>;  // the second is flipped

struct LatticeWall {
    std::array<int, 4> corners{};
    bool flipped = false;
};

class LongestPath {
public:
    // What each wall in one of the boxes adds to a run, or no_wall.
    using Worth = std::function<BothDiagonals(int side, int position)>;

    LongestPath(const LatticeRules& rules, const WallBoxes& boxes, Worth worth)
        : rules_(rules), boxes_(boxes), worth_(std::move(worth)) {}

    // The most that a run is worth, or nothing if the watch expires. What follows needs it to `keep` its working.
    std::optional<double> solve(bool keep, const Watch& watch);

    std::vector<LatticeWall> best_run() const;  // near and far in turn

    // For each of these values, the least boxes that hold every wall of every run worth more. Empty if the watch
    // expires.
    std::vector<WallBoxes> walls_above(std::span<const double> values, const Watch& watch) const;

private:
    struct Step {
        LatticeWall wall;
        float value = 0;
    };
    Step best_behind(int side, const LatticeWall& wall) const;

    LatticeRules rules_;
    const WallBoxes& boxes_;
    Worth worth_;
    std::array<std::vector<BothDiagonals>, 2> ending_;  // the best run that ends with each wall
    int last_position_ = -1;                            // of the best of all
};

}  // namespace stopewright::slices
