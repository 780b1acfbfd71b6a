// Which lattices a tube's bound is found on. The choice goes by counted work and never by the clock, so it repeats.
#pragma once

#include "core/methods/slices/bound/corner_lattice.h"

namespace stopewright::slices {

// A lattice, and the walls on it that are still in question.
struct Pass {
    Pass(const CornerLattice& on, WallBoxes within);

    CornerLattice lattice;
    WallBoxes boxes;
    double work = 0;      // of one sweep with its tables, in roughly nanoseconds
    double sweeping = 0;  // and without them
    double bytes = 0;     // that it needs, with its working kept if that is allowed
    bool fits = false;    // in memory
    bool keeps = false;   // its working, which its layout and any further pass need
    double floor = 0;     // above the value: it leaves out the layouts that are worth no more
};

// Where a tube's proof stands, in money above the value of its layout.
struct Standing {
    double bound = 0, enough = 0;
    double lattice = 0;  // the latest lattice's own bound, which may be the looser
    double power = 0;    // of the pitch, as which that is falling
    double price = 0;    // of a unit of work
};

std::optional<Pass> first_pass(const Terms& terms, const Slices& layout);

// Whether any pass could repay the sweep back through this one, which finds the walls still in question.
bool may_pay_to_go_on(const Pass& done, const Standing& standing);

// The floors that a next pass may have, lowest first. A higher one leaves fewer walls, and costs nothing if the pass
// would not have got beneath it anyway.
std::vector<double> floors_to_try(const Standing& standing);

// The finer pass that should gain the most for its work, if any should repay it. `walls` are those above each floor.
std::optional<Pass> next_pass(const Terms& terms, const Slices& layout, const Pass& done,
                              std::span<const WallBoxes> walls, const Standing& standing);

}  // namespace stopewright::slices
