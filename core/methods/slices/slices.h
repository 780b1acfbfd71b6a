// Stopes with sloping walls.
//
// Sections and levels cut the ground into tubes that run across strike. With rock summed along rays through a
// tube, a stope is worth F(far wall) - F(near wall). Parallel plane walls are solved exactly for each dip and strike;
// the best of those seed a search that moves every corner of every wall, and the tube's stopes are chosen from all
// that the search finds. Tubes are independent, and run in parallel. The proof is in bound/.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/site.h"
#include "stopewright/methods.h"

namespace stopewright {

// The part of a tube's cross-section that a stope takes, in halves along strike (u) and up (v).
struct Portion {
    int u0 = 0, u1 = 2, v0 = 0, v1 = 2;

    bool has(int quarter) const {
        return quarter % 2 >= u0 && quarter % 2 < u1 && quarter / 2 >= v0 && quarter / 2 < v1;
    }
    bool operator==(const Portion&) const = default;
};

struct SliceRules {
    int strike_axis = 0, up_axis = 2, across_axis = 1;  // in a flat ore body, "up" is level and "across" is vertical
    Divisions sections, levels;
    std::vector<Interval> widths;  // undiluted, for each zone
    Vec3 pillar;
    double footwall_dip = 45, hangingwall_dip = 45, strike_angle = 45;
    double flat_dip = 20;  // the steepest floor or back
    Skins skins;
    std::vector<Portion> parts;
    std::optional<double> max_step, max_twist;
    bool sections_line_up = false;  // from level to level, if they are placed
    double level_cost = 0;
    std::optional<Planes::Sills> sills;
    double roof = infinity;  // the top of the framework, which cuts the highest level short

    bool places_planes() const { return sections.are_placed() || levels.are_placed(); }
    bool is_flat() const { return across_axis == 2; }
    Interval diluted_width(int zone, const FieldMeans& means) const {
        const double skin = skins.on_both_walls(zone, means);
        return {widths[zone].low + skin, widths[zone].high + skin};
    }
    // Walls are moved in finite steps, and never meet exactly, so a smaller limit would only drop stopes.
    double step_limit() const { return std::max(max_step.value_or(infinity), 0.001); }
    Interval any_width() const;  // diluted, over all zones

    // The most that a wall can move across strike for each metre along it, and for each metre up.
    double strike_slope() const { return std::tan(radians(is_flat() ? flat_dip : strike_angle)); }
    double up_slope() const;
};

Layout solve_slices(const Site& site, const SliceRules& rules, const Watch& watch);

}  // namespace stopewright
