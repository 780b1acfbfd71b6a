// Zones with azimuths of their own.
//
// Each framework is first solved as if the others had no stopes, which gives its azimuth and a bound that holds
// whatever they have. Then they take turns, and one whose stopes come too near those before it is solved again with
// those for excluded ground.
#pragma once

#include "core/problem/frameworks.h"
#include "core/solve/offsets.h"

namespace stopewright {

struct Solved {
    Problem problem;  // at the azimuth that the layout is in
    BestOffsets best;
};

// `solve_one` is for a problem with one framework.
Solved solve_each_framework(const Problem& whole, const Watch& watch,
                            const std::function<Solved(const Problem&, const Watch&)>& solve_one);

}  // namespace stopewright
