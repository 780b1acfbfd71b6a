// The job's `plan` section, and tables of tasks and links.
#pragma once

#include "importers/schedules/task_list.h"
#include "plugin/job/job.h"
#include "stopewright/schedule.h"

namespace stopewright {

PlanRules plan_rules(const Job& job);

// The job's periods, and its lists of limits, count from its own start. These are less the periods that are mined.
PlanRules plan_rules_for(const Design& design, const Job& job);

// Refuses what is at fault in the section by itself, so that it can be called before the long part.
void check_plan_section(const Job& job);

// Of plan.tasks and plan.links, whose files are added to `inputs`.
TaskList read_task_list(const Job& job, std::vector<InputRecord>& inputs);

}  // namespace stopewright
