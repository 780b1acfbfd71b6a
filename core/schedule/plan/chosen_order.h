// A network's relations as plain links, once a plan has chosen their order.
//
// Any starts that keep these links can be mined, so they serve the search that polishes the plan, and the planner who
// edits its tables. What the plan leaves out comes after all that it does. A stope that would have had to go before one
// that is mined has lost its turn, and is barred.
#pragma once

#include "core/schedule/plan/day_links.h"
#include "core/schedule/plan/day_reader.h"

namespace stopewright::planning {

struct ChosenOrder {
    std::vector<int> activities;  // for each task; in the order of the plan
    DayGraph graph;               // of those tasks
    std::vector<bool> is_barred;
    std::vector<int> earliest{};  // period; later than 0 only where the limit on stopes at once rises
};

// Tasks that need not follow each other are listed by their days, or by `ranks`, if there is one for each activity.
// `stopes_at_once` is as a programme has it, and the timings must keep it.
ChosenOrder order_chosen_by(const Timings& timings, const Network& network, double period_days,
                            std::span<const int> stopes_at_once, std::span<const double> ranks = {});

}  // namespace stopewright::planning
