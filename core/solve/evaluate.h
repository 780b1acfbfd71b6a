#pragma once

#include "core/foundation/layout/layout.h"
#include "stopewright/problem.h"

namespace stopewright {

// For solids that were drawn elsewhere: gives each the zone that a method would have given it, and marks those that
// have the shape of the job's drives.
void find_zones_and_drives(const Problem& problem, std::vector<PlacedStope>& stopes);

}  // namespace stopewright
