// The order of one plan as a start for that of another, whose stopes or limits differ.
#pragma once

#include <span>

#include "stopewright/schedule.h"

namespace stopewright::planning {

// When a plan mines the ground at one stope.
struct StopeTurn {
    WorldPoint centre{};  // of the box around it
    int order = 0;        // from 1; 0 if the plan leaves it out
};

// For each activity that mines a stope, the order of the nearest of the turns, of which there must be one. It is
// infinite if that was left out, and for all other activities.
std::vector<double> order_like(std::span<const StopeTurn> turns, const Network& network);

}  // namespace stopewright::planning
