// From activities that follow each other by the day, to links between tasks that start by the period.
#pragma once

#include "core/foundation/base/circles.h"
#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

// At least one.
int whole_periods(double days, double period_days);

// Tasks in an order in which each comes after all that it follows.
struct DayGraph {
    double period_days = 0;
    std::vector<double> days;       // that each takes
    std::vector<double> rest_days;  // after its end, before any follower may start; a fill's curing
    Followers leaders;              // for each, those that it follows

    int periods_of(int task) const { return whole_periods(days[task], period_days); }
};

// Drops each leader that a later leader of the same task has too. What follows what in the end is unchanged.
Followers without_implied(const Followers& leaders);

// As many links as make every chain take the periods that its days come to. Starts keep these exactly if the tasks can
// be given days within their periods.
std::vector<Link> links_of(const DayGraph& graph);

// Each task as early as its period and its leaders allow. Not a number for one that is left out.
std::vector<double> start_days_of(const DayGraph& graph, const Starts& starts);

}  // namespace stopewright::planning
