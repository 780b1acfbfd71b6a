// The tables that a plan is written as.
#pragma once

#include <chrono>

#include "core/foundation/model/table.h"
#include "core/schedule/plan/mine_plan.h"

namespace stopewright {

// A design's tasks with their days, and its links, as a planner could give them back.
Table task_table(const Network& network, const planning::MinePlan& plan);
Table link_table(const planning::Programme& programme);

// A planner's own table of tasks, in which each takes all the days of its periods.
Table with_starts(Table tasks, const planning::Programme& programme, const planning::Starts& starts,
                  double period_days);

Table period_table(const planning::Programme& programme, const planning::Starts& starts,
                   std::span<const planning::Quantity> quantities, int periods_a_year,
                   std::optional<std::chrono::sys_days> first_day);

Table limit_table(const planning::Programme& programme, const planning::Planned& planned);

}  // namespace stopewright
