// From the limits as a job states them to the rows of a programme, and back to a sentence on which of them bind.
#pragma once

#include "core/accounts/overheads.h"
#include "core/schedule/plan/programme.h"
#include "core/schedule/plan/quantities.h"

namespace stopewright::planning {

// Refuses rules that are at fault by themselves.
void validate(const PlanRules& rules);

// Tonnes a year, by the highest limit on ORE_TONNES. None if there is no such limit.
std::optional<double> yearly_rate(const PlanRules& rules);

// Of the rules' finance; with none, they cost nothing.
Overheads overheads_under(const PlanRules& rules);

// For each period, by the limit on ACTIVE_STOPES; empty if there is none. A list that falls keeps its highest so far.
std::vector<int> stopes_at_once_under(const PlanRules& rules);

// A programme with no tasks or links yet, for tasks that have these quantities.
Programme programme_under(const PlanRules& rules, double discount_rate, std::span<const Quantity> quantities);

// Which limits hold the plan back, and in which periods. `prices` are the relaxation's, or empty if it is not solved.
std::string binding_limits(const Programme& programme, const Starts& starts, std::span<const double> prices);

}  // namespace stopewright::planning
