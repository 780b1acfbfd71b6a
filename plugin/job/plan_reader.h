// The job's `plan` section, and tables of tasks and links.
#pragma once

#include "core/schedule/plan/limits.h"
#include "plugin/job/job.h"

namespace stopewright {

PlanRules plan_rules(const Job& job);

// Refuses what is at fault in the section by itself, so that it can be called before the long part.
void check_plan_section(const Job& job);

struct GivenTasks {
    planning::Programme programme;
    std::vector<planning::Quantity> quantities;  // every column of numbers that has no other meaning
    planning::Starts starts;                     // of an earlier plan, if the table has them; otherwise empty
};
GivenTasks tasks_from_tables(const Job& job, const Table& tasks, const Table& links, Warnings& warnings);

}  // namespace stopewright
