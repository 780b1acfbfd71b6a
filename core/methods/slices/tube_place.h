#pragma once

#include "core/methods/slices/stope_outline.h"
#include "core/methods/slices/wall.h"

namespace stopewright::slices {

// In a revision, a solid that the search must leave alone. What it points to must outlive the search.
struct FixedSolid {
    const Mesh* solid = nullptr;
    const StopeOutline* outline = nullptr;
    Vec3 pillar;                // that stopes keep from it, along each axis of the framework
    bool limits_steps = false;  // as a stope of this framework does
};

// Where a tube lies, and the rows that reach it.
struct TubePlace {
    Box box;
    int section_number = 1, level_number = 1;
    Rows rows{};
    Interval ore{};                           // where its paying rock lies across strike
    Interval whole_level{}, whole_section{};  // with their pillars
    // If the levels slope, `box` has the elevations that they go by, and these are its corners' own, in a quad's order.
    std::optional<std::array<double, 4>> elevations{};
    // For the whole cross-section and then for each part-stope's, over all its paying rock. Empty without such fields.
    std::vector<FieldMeans> skin_means{};
    bool is_too_open = false;         // no wall that spans it keeps the hydraulic radius
    std::vector<FixedSolid> fixed{};  // in the tube or beside it

    FieldMeans skin_means_of(int part) const { return skin_means.empty() ? FieldMeans{} : skin_means[part]; }
    Box reach() const;   // the box around it as it really lies
    Box middle() const;  // at the elevations of its middle, if it slopes

    // Those that reach into it, or come nearer than their pillar. The rest only limit steps.
    std::vector<FixedSolid> fixed_within(const SliceRules& rules) const;

    // Where the job would state it: before the skin that it makes room for.
    PlacedDivision division(const SliceRules& rules) const;

    // The part of its cross-section between these shares of the way along and up.
    Band band(const SliceRules& rules, Interval along, Interval up) const;
};

// The length that the search's moves are shares of: the least width, unless that is tiny beside the greatest and the
// cells.
double search_scale(const Site& site, const SliceRules& rules);

// The length of a tube's cells across strike: the framework's, cut finer if the narrowest stope needs it.
double step_across(const Site& site, const SliceRules& rules);

}  // namespace stopewright::slices
