#include "plugin/methods/methods.h"

#include <functional>

#include "core/foundation/base/text.h"
#include "core/methods/packing/packing.h"
#include "plugin/methods/rules.h"

namespace stopewright {
namespace {

constexpr std::string_view read_by_all =
    "method azimuth origin include exclude sill_pillars mining_recovery strike_axis";
Layout boxes(const Setting& stopes, const Site& site, const std::function<Layout(const BoxRules&)>& solve) {
    const BoxRules rules = box_rules(stopes, site);
    if (stopes["shaper"].flag() && rules.dilution.total() > 0)
        stopes["shaper"].fail("the shaper trims off what dilution adds; use one or the other");
    Layout layout = solve(rules);
    if (stopes["shaper"].flag()) shape_stopes(site, rules, layout);
    return layout;
}

Layout packing_method(const Setting& stopes, const Site& site, const Watch& watch) {
    return boxes(stopes, site, [&](const BoxRules& rules) { return solve_packing(site, rules, watch); });
}
Layout sens_topal(const Setting& stopes, const Site& site, const Watch& watch) {
    return boxes(stopes, site, [&](const BoxRules& rules) { return solve_sens_topal(site, rules, watch); });
}
Layout sandanayake(const Setting& stopes, const Site& site, const Watch& watch) {
    return boxes(stopes, site,
                 [&](const BoxRules& rules) { return solve_sandanayake(site, rules, set_search(stopes), watch); });
}
Layout slices_method(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_slices(site, slice_rules(stopes, site), watch);
}
Layout nikbin(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_nikbin(site, box_rules(stopes, site), watch);
}
Layout mvn(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_mvn(site, box_rules(stopes, site), scan_of(stopes), watch);
}
Layout floating(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_floating(site, box_rules(stopes, site), stopes["cutoff"]["grade"].maybe_number(),
                          stopes["cutoffs"].numbers(), watch);
}
Layout envelope_method(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_envelope(site, box_rules(stopes, site), scan_of(stopes), stopes["cutoff"]["grade"].maybe_number(),
                          stopes["cutoffs"].numbers(), watch);
}
Layout boundary(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_boundary(site, boundary_rules(stopes), watch);
}

Layout raises_method(const Setting& stopes, const Site& site, const Watch& watch) {
    return solve_raises(site, raise_rules(stopes, site), watch);
}

// In the order that `compare` lists them.
constexpr std::array methods{
    Method{"packing", Family::boxes, "size", "levels shaper", packing_method},
    Method{"sens-topal", Family::boxes, "size", "levels shaper", sens_topal},
    Method{"sandanayake", Family::boxes, "size", "levels shaper sets order top_share", sandanayake},
    Method{"slices", Family::slices, "width sections",
           "levels panels orientation min_dip max_strike_angle max_dip part_stopes max_step", slices_method},
    Method{"envelope", Family::envelope, "size", "levels order reverse cutoffs", envelope_method},
    Method{"nikbin", Family::envelope, "size", "levels", nikbin},
    Method{"mvn", Family::envelope, "size", "levels order reverse", mvn},
    Method{"floating", Family::envelope, "size", "levels cutoff cutoffs max_waste", floating},
    Method{"boundary", Family::boundary, "", "stope_block trough_angle wall_angle trough_position", boundary},
    Method{"raises", Family::raises, "raises height max_radius",
           "levels min_dip width_share min_raise_dip resolution raise_cost access_cost given_raises", raises_method},
};

}  // namespace

std::span<const Method> all_methods() { return methods; }

const Method& method_named(std::string_view name) { return *std::ranges::find(methods, name, &Method::name); }

bool Method::fits(const Setting& stopes) const {
    return std::ranges::all_of(words(needs), [&](std::string_view key) { return !!stopes[key]; });
}

std::vector<const Setting*> Method::ignored(const Setting& stopes) const {
    const std::string keys =
        fmt::format("{} {} {} {}", read_by_all, needs, honours,
                    makes_separate_stopes() ? "pillar cutoff max_waste fixed_cost dilution zones" : "");
    std::vector<const Setting*> found;
    for (const Setting& item : stopes.items)
        if (!item.is_default && std::ranges::count(words(keys), item.key) == 0) found.push_back(&item);
    return found;
}

}  // namespace stopewright
