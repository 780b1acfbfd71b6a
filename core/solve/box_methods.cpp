#include "core/solve/box_methods.h"

#include "core/foundation/site/rock_fingerprint.h"
#include "core/methods/packing/packing.h"
#include "core/methods/packing/shared_skins.h"
#include "core/published/boxes/boxes.h"

namespace stopewright {
namespace {

Layout published_boxes(const Site& site, const BoxRules& rules, const BoxMethod& method, const Watch& watch) {
    SetSearch search{static_cast<std::size_t>(method.sets), {}, method.top_share};
    for (const AxisOrder& order : method.orders) search.orders.push_back(axes_of(order));
    Layout layout = method.solver == BoxMethod::Solver::sens_topal ? solve_sens_topal(site, rules, watch)
                                                                   : solve_sandanayake(site, rules, search, watch);
    let_boxes_touch(site, rules, layout);
    return layout;
}

}  // namespace

Layout solve_boxes(const Site& site, const BoxRules& rules, const BoxMethod& method, const Watch& watch) {
    Layout layout = method.solver == BoxMethod::Solver::packing ? solve_packing(site, rules, watch)
                                                                : published_boxes(site, rules, method, watch);
    if (method.shaper) shape_stopes(site, rules, layout);
    if (layout.share_searched == 1)
        layout.searched.push_back({.box = site.framework.bounds(),
                                   .fingerprint = rock_fingerprint(site, rules.local),
                                   .bound = layout.proof ? layout.proof->bound : infinity,
                                   .free_value = layout.value});
    return layout;
}

}  // namespace stopewright
