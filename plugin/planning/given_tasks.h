// From a planner's own list of tasks to the programme that is planned.
#pragma once

#include "core/schedule/plan/day_links.h"
#include "core/schedule/plan/limits.h"
#include "exporters/schedule/timetable.h"
#include "importers/schedules/task_list.h"
#include "plugin/job/job.h"

namespace stopewright {

struct GivenTasks {
    // The tasks that are still to do, in a form that poses the same problem if it is given back with `links`.
    Table table;
    std::vector<double> days{};
    std::vector<TimedLink> links{};
    bool has_own_links = false;  // they are not just as plan.links has them
    double period_days = 0;

    PlanRules rules{};
    planning::Programme programme{};
    std::vector<planning::Quantity> quantities{};  // every column of numbers that has no other meaning
    planning::Starts starts{};                     // of an earlier plan, if the list has them; otherwise empty
    std::optional<std::chrono::sys_days> start{};  // the job's date, or else the file's
    std::string basis{};                           // of the values, in words

    // The least that a link asks for. It is negative if the link lets its second task start first.
    double days_between_starts(const TimedLink& link) const;

    // Each task as early as its period and its links allow. Not a number for one that is left out.
    std::vector<double> start_days(const planning::Starts& planned) const;
};

GivenTasks given_tasks(const Job& job, TaskList list, Warnings& warnings);

}  // namespace stopewright
