// Links cannot say "not at the same time", so of each two stopes that must not be open together, one is chosen to go
// first. Chosen badly, they make chains longer than the life of the mine. So the stopes are mined on paper, with no
// limit but each other, each time taking one that can start soonest; and they are ranked in that order.
#pragma once

#include "core/methods/plan/mine_tasks.h"

namespace stopewright::plan {

// Throws BadInput if ore would have to pass through a stope that is never filled.
std::vector<int> ranked(const sequence::Panel& panel, const MineRules& rules);

}  // namespace stopewright::plan
