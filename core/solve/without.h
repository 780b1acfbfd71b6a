#pragma once

#include <set>

#include "core/foundation/layout/layout.h"
#include "core/problem/frameworks.h"

namespace stopewright {

// Once stopes have come or gone: gives each stope that is not fixed as much of its skins as its neighbours now leave.
void redraw_shared_skins(const Problem& problem, const Bases& bases, Layout& layout);

// A solved design without the stopes of these names, evaluated and checked afresh. The rest keep their names and take
// back any skins that they shared. One that breaks a rule only now that its neighbour has gone goes too.
Design without(const Design& design, std::set<std::string> names);

}  // namespace stopewright
