// `azimuth: auto`: rough layouts at the strikes of the ore, and then at ever smaller turns from the best.
#pragma once

#include <functional>

#include "core/foundation/layout/layout.h"
#include "stopewright/problem.h"

namespace stopewright {

struct BestAzimuth {
    double azimuth = 0;
    Table trials;
    bool is_complete = true;  // time did not end the search
};

BestAzimuth try_azimuths(const Problem& problem, const Watch& watch,
                         const std::function<Layout(const Problem&, const Watch&)>& solve_at);

// The one that puts the strike axis along the largest body of ore.
double azimuth_of_ore(const Problem& problem);

}  // namespace stopewright
