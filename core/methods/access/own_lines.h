// The planner's own centre lines, joined where they meet.
#pragma once

#include "core/methods/access/plans.h"

namespace stopewright::access {

// A plan for the portal, and one for each set of lines that hang together. Each has the targets that it reaches, as it
// is or by short new headings; those are taken out of `wanted`. All are added to the mine's headings.
std::vector<Plan> own_plans(Mine& mine, Targets& wanted);

}  // namespace stopewright::access
