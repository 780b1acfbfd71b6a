// Which stopes stand against each other, measured face to face on their solids.
#pragma once

#include <functional>

#include "stopewright/design.h"

namespace stopewright {

struct NeighbourPair {
    enum class Contact {
        stacked,       // the second stands on the first
        along_strike,  // end to end
        other          // wall to wall, or along an edge
    };

    int first = 0, second = 0;  // indexes into the design's stopes
    Contact contact = Contact::other;
};

// Each pair whose faces look at each other across no more than `distance`, or that overlap. With `counts`, only
// among the stopes for which that is true.
std::vector<NeighbourPair> neighbours_in(const Design& design, double distance,
                                         const std::function<bool(const Stope&)>& counts = {});

}  // namespace stopewright
