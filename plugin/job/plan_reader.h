// From the job's `plan` section, and tables of tasks and links, to a programme.
#pragma once

#include "core/methods/plan/mine_tasks.h"
#include "plugin/job/job.h"

namespace stopewright {

int periods_a_year(const Setting& plan);

plan::MineRules mine_rules(const Job& job);

// Of the table: every column of numbers that has no other meaning.
std::vector<const Column*> quantities_of(const Table& tasks);

// Refuses what is at fault in the section by itself, so that it can be called before the long part.
void check_plan_section(const Job& job);

plan::Programme programme_of(const Job& job, const Table& tasks, const Table& links, Warnings& warnings);

}  // namespace stopewright
