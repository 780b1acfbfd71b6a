// The job's `plan` section, carried out.
#pragma once

#include "core/schedule/plan/mine_plan.h"
#include "plugin/job/job.h"

namespace stopewright {

// Plans the design's stopes and development. Those that the plan leaves out stay in the design, with no period.
void add_plan(const Job& job, Results& results, const planning::PlanEffort& effort = {});

// For a job whose tasks come as tables.
TableResults plan_tables(const Job& job);

}  // namespace stopewright
