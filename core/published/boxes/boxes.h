// The published ways of choosing among boxes, under the same rules as packing. They leave skins whole.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/box_rules.h"
#include "core/foundation/site/site.h"

namespace stopewright {

// Sens and Topal: the best remaining box each time.
Layout solve_sens_topal(const Site& site, const BoxRules& rules, const Watch& watch);

struct SetSearch {
    std::size_t sets = 500;
    std::vector<Cell> orders{{0, 1, 2}};  // the axes that boxes are sorted by, first to last
    double top_share = 1;
};

// Sandanayake: each box in turn joins a copy of every set that it does not overlap, and the most valuable sets are
// kept.
Layout solve_sandanayake(const Site& site, const BoxRules& rules, const SetSearch& search, const Watch& watch);

// His stope shaper: a stope that is not enclosed by others keeps only its paying cells, and those that it
// needs to keep its limits. Nothing is then proved.
void shape_stopes(const Site& site, const BoxRules& rules, Layout& layout);

}  // namespace stopewright
