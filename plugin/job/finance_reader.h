// The job's `finance` section.
#pragma once

#include "plugin/job/job.h"
#include "stopewright/finance.h"

namespace stopewright {

std::optional<Finance> finance_of(const Job& job);  // none if the job has no such section

// The key whose cost of fill the stopes are designed with: the plan's, or else that of `operations`, or else the
// sequence's. So it is the same for every command. The job need not have it.
std::string key_of_fill_cost(const Setting& job);

// Adds the costs that go into the design of a stope: the royalty, the sustaining cost, and the cost of fill.
void add_finance(const Job& job, Economics& economics);

// On what in a job for a design is probably not as it was meant.
Warnings warnings_on_finance(const Job& job);

// On the keys of `finance` that a scheduler takes no notice of, which are among `keys`. Empty if the job has none.
Warnings warnings_on_unused_finance(const Job& job, std::string_view keys, std::string_view reason);

// What a zone's stopes bear for a unit of fill, if `finance` puts that in their value and it differs from the job's.
std::optional<double> own_fill_cost(const Job& job, const Setting& zone);

}  // namespace stopewright
