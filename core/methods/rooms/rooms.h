// Room-and-pillar: rooms in two directions, between pillars on a regular pattern.
//
//   seam     the floor and the back, which follow the ore within the gradient wherever the pattern lies
//   pattern  the crossings and rooms at one offset, and their solids
//   choice   which of them are mined, so that they connect
//   panels   how those are grouped into stopes
//   bound    the proof
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/site.h"
#include "stopewright/methods.h"

namespace stopewright {

struct RoomRules {
    RoomAndPillarMethod method;
    int along = 0;      // the framework's axis that runs along strike
    int main_zone = 0;  // whose costs shape the seam, and whose skins every room has
    double floor_skin = 0, back_skin = 0;

    // From one crossing to the next along the framework's X (0) or Y (1).
    double period(int axis) const { return method.room_width + method.pillar[axis == along ? 0 : 1]; }
    Interval heights() const {
        return {method.height.min + floor_skin + back_skin, method.height.max + floor_skin + back_skin};
    }
};

// Tries each offset of the pattern, and keeps the best.
Layout solve_rooms(const Site& site, const RoomRules& rules, const Watch& watch);

}  // namespace stopewright
