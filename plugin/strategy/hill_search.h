// The search for the top of the hill of value.
//
// 1. A coarse grid over the whole of both ranges is planned roughly. Each plan has a bound.
// 2. The highest of those are planned with more care, unless their bounds rule them out.
// 3. Each other value of each choice is tried at the top. If one gains, the grid is made again for it.
// 4. The neighbours of the top are tried, at a step that halves once none of them gains.
// 5. The cut-off is varied through the mine, by the price of the mill in the period in which each stope is mined.
#pragma once

#include "plugin/strategy/case_runner.h"
#include "plugin/strategy/lane.h"
#include "plugin/sweep/slurm.h"

namespace stopewright::strategy {

// Each points among the runner's cases.
struct Summit {
    const TriedCase* top = nullptr;         // with one cut-off for the whole mine
    const TriedCase* break_even = nullptr;  // null unless cut-offs are searched
    const TriedCase* varied = nullptr;      // the best whose cut-off varies, even if it gains nothing; or null
    double cutoff_of_costs = 0;             // that just pays the costs of a tonne; no lower one changes a stope

    const TriedCase& best() const { return varied != nullptr && varied->clearly_beats(*top) ? *varied : *top; }
};

// Throws InputError if no case of the first grid has a plan.
Summit climb_hill(const Strategy& strategy, CaseRunner& runner);

// A shard's cut-offs of the first grid, which the rest of the search then finds stored.
void run_shard(const Strategy& strategy, CaseRunner& runner, Shard shard);

}  // namespace stopewright::strategy
