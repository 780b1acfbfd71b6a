// Where the development passes through or over the stopes, measured on the centre lines and the solids. All is in the
// world's axes. A drive in ore or a room is a roadway itself, and so is never in the way.
#pragma once

#include "core/foundation/geometry/vec3.h"
#include "stopewright/access.h"

namespace stopewright {

// A stope that must not be open while a heading is driven.
struct PassedStope {
    int stope = 0;
    double chainage = 0;  // from which that holds; minus infinity if the stope is on the way to the stretch
};

// A part of a heading between two places at which another leaves it, or a stope is reached.
struct Stretch {
    int parent = -1;  // an earlier stretch; negative at a way in
    int heading = 0;
    double start = 0, end = 0;  // along the heading
    Vec3 from, to;
    double metres = 0, cost = 0;  // none if it is there already
    std::vector<PassedStope> passed{};
    // Of an attack ramp: the lifts whose ramps it is slashed from. It takes away their way in, so they come first.
    std::vector<int> lifts_beneath{};
};

// How one stope is reached, and how its ore leaves.
struct Route {
    std::array<int, 2> access{-1, -1};  // the last stretches to its floor and to its back
    std::vector<int> also{};            // others that must be there first
    std::vector<int> hauled_through{};  // stopes, on the way from its floor
    std::vector<int> hauled_over{};     // likewise, on their backs
    double haul = 0, tram = 0;          // from its floor to the way in, and to the decline
    double haulage_cost = 0;
    double metres_within = 0;  // of headings that run inside it
    int entered_through = -1;  // the drift or the panel before it, on the way from where its district is reached
};

struct Passages {
    std::vector<Stretch> stretches;
    std::vector<Route> routes;  // for each stope
};

// A line of the planner's that no stope needs goes with the nearest stope.
Passages passages_of(const Design& design, const Development& development);

}  // namespace stopewright
