// What the tasks of a schedule are worth by the job's economics, where the schedule has no money in it.
#pragma once

#include "core/accounts/cash.h"
#include "importers/schedules/task_list.h"
#include "plugin/job/job.h"

namespace stopewright {

struct TaskValues {
    std::vector<double> values, ore_tonnes;  // for each task; the tonnes are those that go to the mill
    std::string graded_tonnes;               // the column that the grades are of
    std::vector<std::string> grades;         // the columns that were priced
    std::string basis;                       // in words
    std::vector<Cash> lines{};               // that each task's value is made of
};

// Rock goes to the mill if it pays for its processing, or if the schedule itself calls it ore. Every tonne pays for its
// mining, except in a heading that pays by the metre.
TaskValues values_by_economics(const Job& job, const TaskList& list, Warnings& warnings);

}  // namespace stopewright
