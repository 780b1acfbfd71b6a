// The tables that a plan is written as.
#pragma once

#include <chrono>

#include "core/foundation/model/table.h"
#include "core/schedule/plan/mine_plan.h"
#include "core/schedule/plan/plan_accounts.h"
#include "plugin/planning/given_tasks.h"

namespace stopewright {

// A design's tasks with their days, and its links, as a planner could give them back.
Table task_table(const Network& network, const planning::MinePlan& plan);
Table link_table(const planning::Programme& programme);

// The same for a planner's own tasks. The lags of these links are in days.
Table task_table(const GivenTasks& given, const planning::Starts& starts);
Table link_table(const GivenTasks& given);

Table period_table(const planning::Programme& programme, const planning::Starts& starts,
                   std::span<const planning::Quantity> quantities, const Accounts& accounts,
                   std::optional<std::chrono::sys_days> first_day);

// Adds PEAK_STOPES to that table: the most stopes that are being mined on any day of each period.
void add_peak_stopes(Table& periods, const Schedule& schedule, double period_days);

Table limit_table(const planning::Programme& programme, const planning::Planned& planned);

}  // namespace stopewright
