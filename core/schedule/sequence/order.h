// The one way in to the order of mining.
#pragma once

#include "core/schedule/sequence/solvers.h"

namespace stopewright::sequencing {

using Solver = SequenceRules::Solver;

struct Ordering {
    Sequence found;
    double bound = 0;                  // no feasible order is worth more
    std::optional<double> greedy_npv;  // if that order is feasible
    StopReason stop_reason = StopReason::finished;
    double seconds = 0;  // of the solver alone
};

// If `found` is not feasible, nothing else is filled in. Throws std::logic_error if it is worth more than the bound.
Ordering order_stopes(const Panel& panel, Solver solver, const Watch& watch);

}  // namespace stopewright::sequencing
