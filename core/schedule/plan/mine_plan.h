// The life-of-mine plan of a design, whose order the search chooses.
//
// The bound is on the needs, the limits, and cuts that every order keeps. A list of the stopes is annealed, which gives
// the order and what to leave out. The order then becomes plain links, under which the starts are polished.
#pragma once

#include "core/schedule/plan/like_plan.h"
#include "core/schedule/plan/limits.h"
#include "core/schedule/plan/plan.h"

namespace stopewright::planning {

// How a plan differs from the one that it goes on from.
struct PlanStability {
    int stopes_moved = 0;  // to another period, or out of the plan
    double cost = 0;       // what the best plan that was found, and not taken, would add to the NPV
};

// Its tasks are the network's activities, in the order of the plan.
struct MinePlan {
    std::vector<int> activities;  // for each task
    Programme programme;          // with the links of the order that was chosen
    std::vector<Quantity> quantities;
    Planned planned;  // whose bound is for every order
    std::vector<double> start_days;
    Schedule schedule;
    std::optional<PlanStability> stability;  // if the design has an earlier plan
    std::uint64_t fingerprint = 0;           // of what it was searched for
};

// For a study of many plans. The bound is true whatever is given here.
struct PlanEffort {
    double share_of_work = 1;  // of the usual search
    BoundEffort bound{};
    std::vector<StopeTurn> start{};  // of a like plan
};

MinePlan plan_mine(const Network& network, const PlanRules& rules, const Watch& watch, const PlanEffort& effort = {});

}  // namespace stopewright::planning
