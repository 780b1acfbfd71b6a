// How much any layout of one tube can be worth.
#pragma once

#include "core/methods/slices/bound/memory_gate.h"
#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

// A quick bound, which knows nothing of angles or limits. If time runs out, it is the value of the paying rock.
double ray_bound(const Site& site, const SliceRules& rules, const TubePlace& place, const Watch& watch);

// How far to take a tube's proof.
struct Effort {
    double slack = 0;  // a bound this far above the value is enough
    double price = 0;  // a pass is made if it should take this much off the bound for each unit of its work
    MemoryGate& memory;
};

struct TubeProof {
    Slices layout;  // verified, and the best that is known
    double bound = infinity;
    bool is_too_large = false;  // for any lattice
};

// Lowers the bound of a tube with no part-stopes, on ever finer lattices of corners, each only around the walls that
// could still beat the layout. The lattices' own layouts start the search again, and replace it if they end better.
void tighten(const Site& site, const SliceRules& rules, const TubePlace& place, const Effort& effort, TubeProof& proof,
             const Watch& watch);

// Finds the bound of each tube, whose layout is given, until they are together within `gap` or more work would not pay.
// Each tube gets the work that it would get as one of `tubes_in_mine`.
void prove_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                 std::size_t tubes_in_mine, std::span<TubeProof> proofs, double gap, const Watch& watch);

}  // namespace stopewright::slices
