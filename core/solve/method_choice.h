// Which method each contested body of ore takes.
//
// The mine is designed roughly once for each zone, with every body that suits that zone given to it. Each body then
// goes to the zone whose stopes earned most there. Once there is development to lay out, the same trials are developed,
// and each stope bears its share of the headings that it needs.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/problem/contests.h"
#include "stopewright/access.h"

namespace stopewright {

// solve(), for a problem whose contests are settled.
Design solve_settled(const Problem& problem, const Watch& watch);

// By the value of the stopes alone.
Problem with_best_methods(const Problem& problem, const Watch& watch);

struct DevelopedTrial {
    Design design;
    Development development;
};
using DevelopTrial = std::function<std::optional<DevelopedTrial>(const Design&)>;  // none if it cannot be reached

// By value after development, for a problem whose contests were settled without it. The first choice is each body's own
// best. Bodies share headings, so the best of the trials as a whole follows if it is another.
std::vector<Contests> choices_after_development(const Problem& problem, const Watch& watch,
                                                const DevelopTrial& develop);

bool has_same_choices(const Contests& one, const Contests& other);

}  // namespace stopewright
