// A plan as it would turn out in each simulation of the grades. Its stopes, its headings and their periods stay as they
// are, and so does the rock that goes to the mill.
#pragma once

#include "core/schedule/plan/mine_plan.h"
#include "exporters/results.h"

namespace stopewright {

// Gives the report its spread of NPVs, and the tables risk and risk_periods. It does nothing without simulations. The
// report must have its accounts.
void add_risk(const Network& network, const planning::MinePlan& plan, ScheduleReport& report);

}  // namespace stopewright
