// Where the tubes lie.
#pragma once

#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

struct Places {
    std::vector<TubePlace> tubes;
    double ore_left_out = 0;  // the value of paying rock in pieces of levels and sections that are too small for a tube

    // Of the whole mine, although a revision gives only some of its tubes to be solved.
    std::size_t tubes_in_mine = 0;
    double paying_rock_value = 0;
};

// The tubes that hold paying rock, each only as long as a stope that touches that rock could need. Where ore bodies lie
// too far apart for their stopes to meet, each has a tube of its own. Throws NoRoom if no level or section is left.
// Refuses more to choose among than could be designed in `seconds`.
Places place_tubes(const Site& site, const SliceRules& rules, double seconds = infinity);

// The best layout in these tubes alone. Its `searched` has a record for each, in the same order, with no fingerprint.
// Tubes that the solver chooses among are numbered afresh.
Layout solve_tubes(const Site& site, const SliceRules& rules, Places& placed, const Watch& watch);

}  // namespace stopewright::slices
