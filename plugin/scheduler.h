// The two ways to put stopes in time, for callers that treat them alike.
#pragma once

#include "plugin/job/plan_reader.h"
#include "plugin/planning/planning.h"
#include "plugin/scheduling.h"

namespace stopewright {

struct Scheduler {
    const char *command, *table_key;  // the first is also the job's section
    void (*check_section)(const Job&);
    void (*add_to)(const Job&, Results&);
    TableResults (*of_table)(const Job&);

    const Setting& table_in(const Job& job) const { return job[command][table_key]; }  // in place of a design

    void check(const Job& job, bool has_solids) const {
        check_section(job);
        if (table_in(job) && has_solids) table_in(job).fail("the stopes come from --solids; remove one of the two");
    }
};

constexpr Scheduler sequencer{"sequence", "table", check_sequence_section, add_schedule, schedule_table};
constexpr Scheduler planner{"plan", "tasks", check_plan_section, add_plan, plan_tables};

}  // namespace stopewright
