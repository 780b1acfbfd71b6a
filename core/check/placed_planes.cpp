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

// Boxes need not fill their divisions. But those that are not a pillar apart along the axis share one, and so fit in
// it.
void check_runs(Inspection& in, Subjects stopes, const Planes& planes, int axis, const char* rule) {
    const auto span_of = [&](const Subject* stope) {
        return Interval{stope->as_designed().box().low[axis],
                        stope->as_designed().box().high[axis] + in.rules.pillar[axis]};
    };
    std::ranges::sort(stopes, {}, [&](const Subject* stope) { return span_of(stope).low; });
    Interval run{-infinity, -infinity};
    for (const Subject* stope : stopes) {
        const Interval own = span_of(stope);
        run = own.low > run.high - slack ? own : Interval{run.low, std::max(run.high, own.high)};
        if (std::ranges::none_of(divisions_at(in, planes, axis, run.low),
                                 [&](Interval each) { return run.high < each.high + slack; }))
            in.add(*stope, rule, "with the boxes beside it, it leaves no pillar from {:.7g} to {:.7g} along {}",
                   run.low, run.high, "XYZ"[axis]);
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
    std::erase_if(all, [](const Subject* stope) { return stope->is_drive; });
    const auto check_along = [&](const Subjects& stopes, const Planes& planes, int axis, const char* rule) {
        shape.size ? check_runs(in, stopes, planes, axis, rule) : check_in_line(in, stopes, axis, rule);
    };
    if (shape.levels && shape.levels->placed)
        check_along(all, *shape.levels, in.axes.up, shape.is_flat ? "panels" : "levels");
    if (!shape.sections || !shape.sections->placed) return;
    std::map<double, Subjects> by_level;
    for (const Subject* stope : all)
        by_level[sections_line_up(shape) || !shape.levels ? 0 : std::round(extent_of(stope, in.axes.up).low / slack)]
            .push_back(stope);
    for (const auto& [floor, stopes] : by_level) check_along(stopes, *shape.sections, in.axes.strike, "sections");
}

}  // namespace stopewright::checking
