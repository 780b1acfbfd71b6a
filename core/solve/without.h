#pragma once

#include <set>

#include "stopewright/design.h"

namespace stopewright {

// A solved design without the stopes of these names, evaluated and checked afresh. The rest keep their names and take
// back any skins that they shared. One that breaks a rule only now that its neighbour has gone goes too.
Design without(const Design& design, std::set<std::string> names);

}  // namespace stopewright
