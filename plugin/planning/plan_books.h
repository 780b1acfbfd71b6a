// What the plan of a design adds to its accounts, and hands on to the plan after it.
#pragma once

#include "core/schedule/plan/mine_plan.h"
#include "core/schedule/plan/plan_accounts.h"
#include "core/study/scheduled_reserve.h"

namespace stopewright {

// With the metal that each period mills, and the rates that the tasks were valued at.
Accounts accounts_of_design(const Network& network, const planning::MinePlan& plan, const PlanRules& rules);

ScheduledOre ore_of_plan(const Network& network, const planning::MinePlan& plan, const PlanRules& rules);

// For the end of each period. Empty if the plan has no tax, no costs of the whole mine and no stockpile.
std::vector<CarriedForward> carried_forward(const Network& network, const planning::MinePlan& plan,
                                            const Accounts& accounts);

// On what a reviewer would ask about how the mine closes.
Warnings warnings_on_books(const planning::Programme& programme, const Accounts& accounts);

// For a schedule that has no stockpile: on any ore that an earlier plan left on one.
Warnings warnings_on_uncounted_stock(const Design& design);

}  // namespace stopewright
