// The ways in to lifts and to rooms.
//
// Each is a straight line in plan from a point outside the ore, which is joined to the mine like any level. For rooms
// it is one crosscut. For cut-and-fill it is a fan of attack ramps: the first goes to the lowest lift, and each of the
// others is slashed from the one beneath. Lines on several bearings are tried, and the one that serves most lifts with
// the least heading is taken.
#pragma once

#include "core/methods/access/plans.h"

namespace stopewright::access {

// Adds a plan for each way in to `plans`, and its headings to the mine's. Returns the targets that none could reach.
Targets add_entry_plans(Mine& mine, const Targets& targets, std::vector<Plan>& plans);

// Each of those plans joins the body of any plan that is near it, so that one line of raises serves both.
void share_bodies_with_entries(const Mine& mine, std::span<Plan> plans);

}  // namespace stopewright::access
