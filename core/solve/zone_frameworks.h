// Zones with azimuths or methods of their own.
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

// The levels of a method, if all the frameworks must share them. The panels of a flat ore body turn with each.
Planes* shared_levels_of(Method& method);

// Alone, each framework bears an even share of the cost of a level. No layout of them all then has a net value above
// the sum of their bounds.
Problem with_share_of_level_cost(const Problem& own, std::size_t frameworks);

// Tables of one name, one under another, with the zone of each row.
Table stacked(const std::vector<std::pair<std::string, Table>>& tables);

// `solve_one` is for a problem with one framework.
Solved solve_each_framework(const Problem& whole, const Watch& watch,
                            const std::function<Solved(const Problem&, const Watch&)>& solve_one);

}  // namespace stopewright
