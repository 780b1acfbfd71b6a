// Levels and sections that the solver placed: that they do not overlap each other, and leave their sills.
#include <map>

#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

using Subjects = std::vector<const Subject*>;

Interval extent_of(const Subject* stope, int axis) {
    return {stope->solid.box().low[axis], stope->solid.box().high[axis]};
}

// Stopes that fill their divisions either share one, or are a pillar apart.
void check_in_line(Inspection& in, Subjects stopes, int axis, const char* rule) {
    std::ranges::sort(stopes, {}, [&](const Subject* stope) { return extent_of(stope, axis).low; });
    for (std::size_t n = 1; n < stopes.size(); ++n) {
        const Interval before = extent_of(stopes[n - 1], axis), own = extent_of(stopes[n], axis);
        const bool is_same = own.low < before.low + slack && std::abs(own.high - before.high) < slack;
        if (!is_same && own.low < before.high + in.rules.pillar[axis] - slack)
            in.add(*stopes[n], rule, "it runs from {:.7g} to {:.7g} along {}, out of line with {}", own.low, own.high,
                   "XYZ"[axis], in.design.stopes[stopes[n - 1]->number].name);
    }
}

void check_sills(Inspection& in, Subjects stopes, const Planes::Sills& sills) {
    std::ranges::sort(stopes, {}, [](const Subject* stope) { return extent_of(stope, 2).low; });
    Interval stack{-infinity, -infinity};
    for (const Subject* stope : stopes) {
        const Interval own = extent_of(stope, 2);
        if (own.low > stack.high + sills.thickness - slack) stack.low = own.low;
        stack.high = std::max(stack.high, own.high);
        if (own.high - stack.low > sills.max_spacing + slack)
            in.add(*stope, "sills", "it rises to {:.5g} above the last sill, and may to {:g}", own.high - stack.low,
                   sills.max_spacing);
    }
}

}  // namespace

void check_placed_planes(Inspection& in) {
    const Drawn& shape = in.shape;
    Subjects all;
    for (const Subject& stope : in.stopes) all.push_back(&stope);
    if (shape.levels && shape.levels->sills) check_sills(in, all, *shape.levels->sills);
    if (in.is_drawn() || shape.has_part_stopes) return;  // they need not fill their tubes
    if (shape.levels && shape.levels->placed) check_in_line(in, all, in.axes.up, shape.is_flat ? "panels" : "levels");
    if (!shape.sections || !shape.sections->placed) return;
    std::map<double, Subjects> by_level;
    for (const Subject* stope : all)
        by_level[sections_line_up(shape) ? 0 : std::round(extent_of(stope, in.axes.up).low / slack)].push_back(stope);
    for (const auto& [floor, stopes] : by_level) check_in_line(in, stopes, in.axes.strike, "sections");
}

}  // namespace stopewright::checking
