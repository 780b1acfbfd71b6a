// Joins the plans to the workings, the nearest first: by an access on its own level, or else by a decline.
#pragma once

#include "core/methods/access/workings.h"

namespace stopewright::access {

// Returns, for each plan, why it could not be joined; or nothing. They must outlive the workings.
std::vector<std::string> join_plans(Workings& workings, std::span<Plan> plans);

// The metres of heading that it would be worth for a raise at this spot to be where the job wants it.
inline double astray(const ServiceRaise& raise, Vec3 spot) {
    return raise.at ? 3 * std::hypot(spot.x - (*raise.at)[0], spot.y - (*raise.at)[1]) : 0;
}

// Adds the job's raises between the levels of each body. Returns a note on each that had no room.
std::vector<std::string> add_raises(Workings& workings);

}  // namespace stopewright::access
