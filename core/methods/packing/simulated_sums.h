// Tells in a few look-ups whether a box of cells meets its cut-off in enough of the simulations.
#pragma once

#include "core/foundation/geometry/lattice.h"
#include "core/foundation/site/site.h"

namespace stopewright {

// Running sums over a lattice of what each simulation departs from the estimate by. The sums of one corner lie side by
// side, so a box is judged in all the simulations by reading eight short runs of memory.
class SimulatedSums {
public:
    SimulatedSums() = default;
    // It is empty unless the site has a confidence. `rows` are all that reach the lattice.
    SimulatedSums(const Site& site, const Lattice& lattice, const Rows& rows);

    // `estimate` is what the box holds.
    bool is_confident(const CellBox& box, const Contents& estimate, const StopeLimits& limits) const;

private:
    std::size_t first_of(Cell corner) const;
    void accumulate(std::vector<double>& sums) const;

    Cell corners_{};
    std::size_t simulations_ = 0;
    std::vector<double> graded_, value_;  // each is empty unless a zone is judged by it
};

}  // namespace stopewright
