// Simulated annealing of all the stopes of a sheet together.
//
// Steps, widths and pillars hold throughout, by the linkage. Every other rule is a penalty on each stope, which rises
// as the run cools. A stope that does not pay after its penalty counts for nothing, but stays linked, so that it can
// come to pay again. Which stopes are mined is so part of the search.
#pragma once

#include "core/foundation/base/random.h"
#include "core/methods/slices/meeting/sheet.h"

namespace stopewright::slices {

// The sizes of things in a sheet, in which a run's own figures are given.
struct Yardsticks {
    double stope = 0;   // the mean value of a stope with free walls
    double corner = 0;  // what moving one of its corners by a metre changes that by
};
Yardsticks yardsticks_of(const Sheet& sheet, const SheetStopes& free);

// A figure that goes from its first value to its last by equal ratios.
struct Schedule {
    double first = 0, last = 0;
};

struct Cooling {
    int sweeps = 0;          // in each, one move is tried for every stope
    Schedule temperature;    // in stopes
    Schedule penalty;        // for each metre of breach, in corners
    Schedule soft_breach;    // as a share of half the greatest width: a smaller breach costs less for each metre
    Schedule loss_share;     // of its loss that a stope which does not pay still counts, to draw it to where it would
    double rigid_share = 0;  // of the moves, in which neighbours keep the steps that they have
    bool ends_exactly = false;  // stopes that are near a limit are clipped against the rows, which is slow
};

// Leaves each stope with its value after its penalty, unverified, and returns the sum of those that pay. With too
// little time it skips stages, but it always ends cold.
double anneal(const Sheet& sheet, SheetStopes& stopes, const Yardsticks& yardsticks, const Cooling& cooling,
              Random random, const Watch& watch);

}  // namespace stopewright::slices
