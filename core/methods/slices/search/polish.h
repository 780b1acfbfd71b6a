// Moves the corners of a tube's stopes to where they earn the most, in shrinking steps.
//
// All the walls on one face move at once. Each has the moves of wall_moves.h, and the best combination is a longest
// path from the nearest wall to the farthest. When that stops gaining, the step halves. Every rule is a penalty that no
// rock could repay, so a stope may start past its rules and be drawn within them.
#pragma once

#include "core/methods/slices/breach.h"

namespace stopewright::slices {

struct Polishing {
    // Fine sampling adds each stope's correction. Rough sampling lets a
    // stope that has moved into another zone take on that zone's rules.
    Sampling sampling = Sampling::rough;
    double first_step = 0, last_step = 0;  // as shares of the tube's scale; with none, stopes are only valued
    Margins margins{};
    bool tries_flips = false;           // of each wall's diagonal, which fine sampling always does
    bool prefers_plain = false;         // gives up a little for walls that are plane and parallel
    std::optional<std::size_t> only{};  // the one stope to move, with any that share its walls
    const Watch* watch = nullptr;       // ends it early, with the stopes as good as they have become
};

// A stope that ends past a rule is worth minus infinity. None is dropped, and they keep their places in the list.
void polish(const Tube& tube, Slices& slices, const Polishing& how);

// Enough to tell good starts from bad.
inline Polishing rough_polishing(const Watch& watch) {
    return {.first_step = 1.0 / 4, .last_step = 1.0 / 40, .watch = &watch};
}

// For stopes that are to be kept.
inline Polishing fine_polishing(const Watch& watch) {
    return {.sampling = Sampling::fine,
            .first_step = 1.0 / 4,
            .last_step = 1.0 / 200,
            .prefers_plain = true,
            .watch = &watch};
}

}  // namespace stopewright::slices
