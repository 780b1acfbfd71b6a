// A design's tasks and links as the tables that a planner could have given.
#pragma once

#include "core/methods/plan/mine_tasks.h"
#include "plugin/job/job.h"

namespace stopewright {

struct TaskTables {
    Table tasks, links;
    std::vector<std::string> grades{};  // quantities that are tonnes times a grade
};

TaskTables task_tables(const Job& job, const Design& design);

}  // namespace stopewright
