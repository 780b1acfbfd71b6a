// The linear relaxation of a programme, by the method of Bienstock and Zuckerberg, "Solving LP Relaxations of
// Large-Scale Precedence Constrained Problems".
//
// A node says that a task has started by a period. With a price on each limit, the best set of nodes is a maximum
// closure, and its worth is a bound whatever the prices. Each closure splits the nodes into finer classes, and a small
// linear programme with one share for each class gives the next prices. The two meet in some tens of steps.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/plan/programme.h"

namespace stopewright::plan {

struct Relaxed {
    double bound = 0;
    std::vector<double> prices;  // of each row
    std::vector<int> first;      // each task's first node
    std::vector<float> shares;   // of each node
    bool is_solved = false;
    int broken_row = -1;  // if it is solved and no shares keep the limits

    std::span<const float> started(int task) const {
        return {shares.data() + first[task], shares.data() + first[task + 1]};
    }
};

// Of a programme that has been tightened. It always takes one step, whatever the time.
Relaxed relax(const Programme& programme, const Watch& watch);

}  // namespace stopewright::plan
