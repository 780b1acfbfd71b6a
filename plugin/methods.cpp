#include "plugin/methods.h"

#include "core/base/text.h"
#include "core/packing/packing.h"
#include "plugin/job/rules.h"

namespace stopewright {
namespace {

constexpr std::string_view read_by_all =
    "method azimuth origin include exclude sill_pillars mining_recovery strike_axis";
constexpr std::string_view box_keys = "levels pillar cutoff max_waste fixed_cost dilution zones";

constexpr std::array methods{
    Method{
        "packing", Family::boxes, "size", box_keys,
        [](const Setting& s, const Site& site, const Watch& w) { return solve_packing(site, box_rules(s, site), w); }},
    Method{
        "slices", Family::slices, "width sections",
        "levels panels orientation pillar min_dip max_strike_angle max_dip part_stopes max_step cutoff max_waste "
        "fixed_cost dilution zones",
        [](const Setting& s, const Site& site, const Watch& w) { return solve_slices(site, slice_rules(s, site), w); }},
};

}  // namespace

std::span<const Method> all_methods() { return methods; }

const Method& method_named(std::string_view name) { return *std::ranges::find(methods, name, &Method::name); }

bool Method::fits(const Setting& stopes) const {
    return std::ranges::all_of(words(needs), [&](std::string_view key) { return !!stopes[key]; });
}

std::vector<const Setting*> Method::ignored(const Setting& stopes) const {
    const std::string keys = fmt::format("{} {} {}", read_by_all, needs, honours);
    std::vector<const Setting*> found;
    for (const Setting& item : stopes.items)
        if (!item.is_default && std::ranges::count(words(keys), item.key) == 0) found.push_back(&item);
    return found;
}

}  // namespace stopewright
