// Manchuk's three ways to order stopes. Each returns the nearest that it came if it finds no feasible order.
#pragma once

#include "core/schedule/sequence/solvers.h"

namespace stopewright::sequencing {

Sequence greedy(const Panel& panel);
Sequence anneal(const Panel& panel, const Watch& watch);
Sequence decide_by_probability(const Panel& panel, const Watch& watch);

}  // namespace stopewright::sequencing
