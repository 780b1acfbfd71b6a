// The linear relaxation of a programme, by the method of Bienstock and Zuckerberg, "Solving LP Relaxations of
// Large-Scale Precedence Constrained Problems".
//
// With a price on each limit, the best set of nodes (start_nodes.h) is a maximum
// closure, and its worth is a bound whatever the prices. Each closure splits the nodes into finer classes, and a small
// linear programme with one share for each class gives the next prices. The two meet in some tens of steps.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

struct Relaxed {
    double bound = 0;
    std::vector<double> prices{};  // of each row
    std::vector<int> first{};      // each task's first node
    std::vector<float> shares{};   // of each node
    bool is_solved = false;
    int broken_row = -1;  // if it has proved that no shares keep the limits
    double life = 0;      // the periods in which the mine is open, by their shares, if its life costs anything

    std::span<const float> started(int task) const {
        return {shares.data() + first[task], shares.data() + first[task + 1]};
    }
};

// How long a large programme's bound is worked on. Any effort gives a true bound.
struct BoundEffort {
    int steps_before_cuts = 50, rounds_of_cuts = 60;
};

// Of a programme that has been tightened. It always takes one step, whatever the time. If the programme is no sum over
// its tasks, this is of its LinearForm.
Relaxed relax(const Programme& programme, const Watch& watch, BoundEffort effort = {});

struct LinearForm;
double life_by_shares(const LinearForm& form, const Relaxed& relaxed);

// The period by which `share` of a task has started, with ties broken by its mean start; or with no share, that mean.
double turn_in(const Relaxed& relaxed, const Programme& programme, int task, std::optional<double> share);

}  // namespace stopewright::planning
