// The search for the best stopes of four points in one tube, whatever its neighbours do.
//
// Plane walls give the starts, and each is polished. Every stope that is found goes into a pool, from which the tube's
// are chosen together. The ground that they leave is then searched again, until nothing more is found in it.
#pragma once

#include "core/methods/slices/search/polish.h"

namespace stopewright::slices {

// A quick first design, from one start. It is not verified, and is usually within a few per cent of the best.
Slices sketch_tube(const Tube& tube);

// Replaces a sketch, which may be empty, with the best stopes that the whole search finds. They are verified.
void design_tube(const Tube& tube, Slices& best, const Watch& watch);

// The same from one more start, whose corners may be `step` metres past the rules. Returns whether it was better.
bool search_again(const Tube& tube, Slices start, double step, Slices& best, const Watch& watch);

// Stopes that would each pay, and fit among those that are standing; the best first. They are roughly polished.
Slices stopes_in_gaps(const Tube& tube, const Slices& standing, const Watch& watch);

}  // namespace stopewright::slices
