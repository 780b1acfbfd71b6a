#include "core/base/parallel.h"
#include "core/packing/box_field.h"
#include "core/packing/part.h"
#include "core/packing/published.h"

namespace stopewright {

using namespace packing;

Layout solve_sens_topal(const Site& site, const BoxRules& rules, const Watch& watch) {
    BoxField field(site, rules, BoxField::Keep::all, watch);
    std::vector<Candidates> bodies = field.take_candidates();
    in_parallel(bodies.size(), [&](std::size_t n) { bodies[n] = fill_greedily(std::move(bodies[n])); });
    return field.layout(bodies);
}

}  // namespace stopewright
