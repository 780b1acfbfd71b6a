// The search for the period in which the mine closes.
//
// A period of life costs far more than any one move of a search can gain or lose, so no search crosses from one closing
// date to the next by itself. Each date is tried apart instead, with a short search of its own.
#pragma once

#include <functional>

namespace stopewright::planning {

// Climbs from `guess`, by a `step` that it halves, to a life, from 1 to `periods`, whose neighbours earn less.
// `npv_with(life)` is called at most once for each life, on two threads at a time, and in at most
// `most_rounds_for_life` rounds.
int best_life(int guess, int step, int periods, const std::function<double(int)>& npv_with);

constexpr int most_rounds_for_life = 6;

}  // namespace stopewright::planning
