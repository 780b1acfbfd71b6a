// A tighter bound, from rows that every plan keeps and that the plain relaxation does not (cut_rows.h).
//
// There are far too many of those for a simplex method, but they come in runs over the periods, which suits the
// primal-dual method of Chambolle and Pock, "A First-Order Primal-Dual Algorithm for Convex Problems with Applications
// to Imaging". It only proposes prices. The bound is the best closure at those prices, and so is a true bound however
// far the method has got.
#pragma once

#include "core/schedule/plan/cut_rows.h"
#include "core/schedule/plan/relaxation.h"

namespace stopewright::planning {

bool can_add_cuts(const Programme& programme);  // if not, they would take too much memory

// Lowers the bound of `relaxed`, and gives it the shares that go with that; and the prices, if it was not yet solved.
// Stops once the bound is down to `enough`. The programme has been tightened.
void add_cuts(const Programme& programme, const OrderRules& order_rules, double enough, const Watch& watch,
              Relaxed& relaxed, BoundEffort effort = {});

}  // namespace stopewright::planning
