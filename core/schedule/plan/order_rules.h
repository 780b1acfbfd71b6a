// A network's relations between stopes as rules on their periods, for the cuts of the bound.
#pragma once

#include "core/schedule/plan/cut_rows.h"
#include "stopewright/schedule.h"

namespace stopewright::planning {

// Among the tasks of `part`, whose originals are the network's activities. Of a long retreat, only each stope and the
// next are taken. Relations with headings are left out, since they would add many rows and tighten little.
OrderRules order_rules_among(const Tightened& part, const Network& network, double period_days);

}  // namespace stopewright::planning
