#include "core/foundation/base/parallel.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/part.h"
#include "core/published/boxes/boxes.h"

namespace stopewright {

using namespace packing;

Layout solve_sens_topal(const Site& site, const BoxRules& rules, const Watch& watch) {
    BoxField field(site, rules, BoxField::Keep::all, watch);
    std::vector<Candidates> bodies = field.take_candidates();
    in_parallel(bodies.size(), [&](std::size_t n) { bodies[n] = fill_greedily(std::move(bodies[n])); });
    return field.layout(bodies);
}

}  // namespace stopewright
