// Stockpile bays and sumps: short blind headings off the decline.
#pragma once

#include "core/methods/access/workings.h"

namespace stopewright::access {

// Each must be there before any stope beyond it is mined. Returns a note on each kind that lacked room.
std::vector<std::string> add_stubs(Workings& workings);

}  // namespace stopewright::access
