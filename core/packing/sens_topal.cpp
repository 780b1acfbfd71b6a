#include "core/base/parallel.h"
#include "core/packing/box_field.h"
#include "core/packing/part.h"
#include "core/packing/published.h"

namespace stopewright {

using namespace packing;

Layout solve_sens_topal(const Site& site, const BoxRules& rules) {
    BoxField field(site, rules, BoxField::Keep::all);
    std::vector<Candidates> patches = field.take_candidates();
    in_parallel(patches.size(), [&](std::size_t n) { patches[n] = fill_greedily(patches[n]); });
    return field.layout(patches);
}

}  // namespace stopewright
