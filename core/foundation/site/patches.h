// The ground for methods whose passes over a grid cannot stop half way.
#pragma once

#include <functional>

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/ore_bodies.h"

namespace stopewright {

struct Patch {
    CellBox cells;
    Rows rows;  // that reach them
};

// A patch for each ore body. If the time limit would pass in the middle of one, they are cut into pieces, which costs
// the stopes that would have crossed a cut but lets the work stop between any two.
class Patches {
public:
    // `pace` is a generous guess at the method's seconds for a million cells or rows.
    Patches(const Site& site, const std::vector<CellBox>& bodies, Cell least_piece, double pace, const Watch& watch);

    std::size_t size() const { return patches_.size(); }

    // Calls `work(n, patch)` in parallel until `deadline`, and returns how many were done. Those come first.
    std::size_t work_through(const Watch& deadline, const std::function<void(std::size_t, const Patch&)>& work);

    // Those that hold any of these cells are then done first, whatever the time.
    void put_first(const std::vector<Cell>& cells);

    bool were_cut() const { return were_cut_; }
    void explain(Layout& layout) const;  // what the time limit cost

private:
    std::vector<Patch> patches_;
    std::size_t always_done_ = 0;
    bool were_cut_ = false;
    double share_done_ = 1;
};

}  // namespace stopewright
