// The order of one plan as a start for that of another, whose stopes or limits differ.
#pragma once

#include <span>

#include "stopewright/schedule.h"

namespace stopewright::planning {

// When a plan mines the ground at one stope.
struct StopeTurn {
    WorldPoint centre{};
    std::optional<double> day{};  // on which it starts; none if the plan leaves it out
};

std::vector<StopeTurn> turns_in(const Design& design, const Schedule& schedule);

// For each activity that mines a stope, the day of the nearest of the turns. Infinite if that was left out, and for all
// other activities.
std::vector<double> days_like(std::span<const StopeTurn> turns, const Network& network);

}  // namespace stopewright::planning
