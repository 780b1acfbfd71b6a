// What is measured on a design for its order of mining, before any rate or rule is applied. Both schedulers read it.
#pragma once

#include "core/design/neighbours.h"
#include "core/design/passages.h"

namespace stopewright {

// A cost of the method's that is in no stope's value and no heading's cost: that of a level, or of a raise.
struct OpeningCost {
    std::string name;
    double cost = 0;
    std::vector<int> stopes{};  // that cannot be mined without it; never none
};

struct Survey {
    Survey(const Design& design, double neighbour_distance);

    Passages passages;  // with no development, a route for each stope and nothing else
    std::vector<NeighbourPair> neighbours;
    std::vector<OpeningCost> openings;  // which add up to the design's development_cost
};

}  // namespace stopewright
