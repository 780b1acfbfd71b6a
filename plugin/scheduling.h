// The job's `sequence` section, carried out.
#pragma once

#include "plugin/job/job.h"

namespace stopewright {

// Refuses a section that is at fault, so that it can be called before the long part.
void check_sequence_section(const Job& job);

// Orders the design's stopes. Those that are left out leave the results altogether. If no order is feasible it throws,
// and the results are as they were.
void add_schedule(const Job& job, Results& results);

// For a job whose stopes come as a table.
TableResults schedule_table(const Job& job);

}  // namespace stopewright
