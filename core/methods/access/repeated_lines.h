// A planner's file often holds a centre line twice: copied, reversed, on two layers, or once as mined and once as
// planned.
#pragma once

#include "stopewright/access.h"

namespace stopewright::access {

// The lines, less every stretch that lies on top of a mined line or an earlier one. Adds a note if there is any.
std::vector<CentreLine> without_repeats(const Access& rules, std::vector<std::string>& notes);

}  // namespace stopewright::access
