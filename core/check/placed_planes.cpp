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
        // The top of the model cuts a sloping level at another height in each section.
        const bool is_cut_short = axis == 2 && (stopes[n - 1]->reaches_roof || stopes[n]->reaches_roof);
        const bool is_same = own.low < before.low + slack && (is_cut_short || std::abs(own.high - before.high) < slack);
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

Subjects all_stopes(const Inspection& in) {
    Subjects all;
    for (const Subject& stope : in.stopes) all.push_back(&stope);
    return all;
}

// Those that show where their divisions lie. Drawn stopes, part-stopes and drives need not fill theirs.
Subjects stopes_that_show_divisions(const Inspection& in) {
    Subjects stopes = in.shape.has_part_stopes ? Subjects() : all_stopes(in);
    std::erase_if(stopes, [](const Subject* stope) { return stope->is_drive || stope->is_drawn; });
    return stopes;
}

void check_along(Inspection& in, const Subjects& stopes, const Planes& planes, int axis, const char* rule) {
    if (in.shape.size) return check_runs(in, stopes, planes, axis, rule);
    check_in_line(in, stopes, axis, rule);
}

// A sill pillar cuts sloping levels at another height in each section.
bool is_cut_by_a_sill(const Inspection& in, const Subject* stope) {
    const double reach = in.rules.pillar[2] + slack;
    return in.grading && std::ranges::any_of(in.rules.sill_pillars, [&](const Range& sill) {
               return std::ranges::min(stope->heights) < sill.max + reach &&
                      std::ranges::max(stope->heights) > sill.min - reach;
           });
}

}  // namespace

void check_placed_levels(Inspection& in) {
    const std::optional<Planes>& levels = in.shape.levels;
    if (!levels || !levels->placed) return;
    if (levels->sills) check_sills(in, all_stopes(in), *levels->sills);
    Subjects stopes = stopes_that_show_divisions(in);
    std::erase_if(stopes, [&](const Subject* stope) { return is_cut_by_a_sill(in, stope); });
    check_along(in, stopes, *levels, in.axes.up, in.shape.is_flat ? "panels" : "levels");
}

void check_placed_sections(Inspection& in) {
    const Drawn& shape = in.shape;
    if (!shape.sections || !shape.sections->placed) return;
    std::map<double, Subjects> by_level;
    for (const Subject* stope : stopes_that_show_divisions(in))
        by_level[sections_line_up(shape) || !shape.levels ? 0 : std::round(extent_of(stope, in.axes.up).low / slack)]
            .push_back(stope);
    for (const auto& [floor, stopes] : by_level) check_along(in, stopes, *shape.sections, in.axes.strike, "sections");
}

}  // namespace stopewright::checking
