// Cut-and-fill: level lifts that run unbroken along strike, with upright walls that follow the ore in plan.
//
// Lifts on different floors do not bear on each other, so each floor is a problem in plan.
//
//   lift_floor  a grid of stations and offsets on one floor, and the rock behind each piece of wall on it
//   best_lift   the most valuable lift on that grid, by a longest path; and the bound
//   drifts      from a lift to its solids
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/site.h"
#include "stopewright/methods.h"

namespace stopewright {

struct LiftRules {
    CutAndFillMethod method;
    int along = 0, across = 1;  // the framework's axes
    double base = 0;            // the floor of one lift
    double pillar_along = 0, pillar_across = 0;
    std::vector<Range> widths;  // for each zone, before dilution
};

Layout solve_lifts(const Site& site, const LiftRules& rules, const Watch& watch);

}  // namespace stopewright
