// The most valuable set of boxes that keep their pillars, with a proof of how good it is.
//
// The boxes fall into parts that cannot affect each other. Each round, every unfinished part improves its prices
// (and so its bound), looks for a better layout, drops the boxes that can no longer matter, splits again if it can,
// and tries to close what is left exactly; one that resists is branched on. Effort grows from round to round and is
// counted in steps, so the answer does not depend on the machine or the number of threads, unless the time limit cuts
// in.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/box_rules.h"
#include "core/foundation/site/site.h"
#include "core/methods/packing/candidate.h"

namespace stopewright {

Layout solve_packing(const Site& site, const BoxRules& rules, const Watch& watch);
Layout pack_in_placed_tubes(const Site& site, const BoxRules& rules, const Watch& watch);  // which the above calls

namespace packing {

struct Packed {
    std::vector<Candidates> chosen;  // for each body
    double bound = 0;
};
// `ceiling` is a bound that is already known.
Packed pack(std::vector<Candidates> bodies, double ceiling, const Watch& watch);

}  // namespace packing
}  // namespace stopewright
