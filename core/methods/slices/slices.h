// Stopes with sloping walls.
//
// Sections and levels cut the ground into tubes that run across strike. With the rock summed along rays through a
// tube, a stope is worth F(far wall) - F(near wall).
//
//   wall, tube, breach  what a stope is, what it holds, and how far it breaks the rules
//   search/             the best stopes of one tube
//   meeting/            the same where the walls of neighbouring tubes must meet
//   bound/              the proof
//   pipeline            the order of the work, and how it shares the time
#pragma once

#include "core/foundation/geometry/surface.h"
#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/grading.h"
#include "core/foundation/rules/placing_rules.h"
#include "core/foundation/site/local_limits.h"

namespace stopewright {

// The part of a tube's cross-section that a stope takes, in halves along strike (u) and up (v).
struct Portion {
    int u0 = 0, u1 = 2, v0 = 0, v1 = 2;

    bool has(int quarter) const {
        return quarter % 2 >= u0 && quarter % 2 < u1 && quarter / 2 >= v0 && quarter / 2 < v1;
    }
    bool overlaps(const Portion& other) const {
        return u0 < other.u1 && other.u0 < u1 && v0 < other.v1 && other.v0 < v1;
    }
};

struct SliceRules : PlacingRules {
    // These three are the loosest anywhere. `local` has the limits of each stope.
    std::vector<Interval> widths;  // undiluted and along the tube, for each zone
    double footwall_dip = 45, hangingwall_dip = 45;

    double strike_angle = 45;
    double flat_dip = 20;  // the steepest floor or back
    Skins skins;
    std::vector<Portion> parts;
    std::array<double, 2> max_step{infinity, infinity};  // between neighbours along strike, and up
    std::optional<double> max_twist;
    LocalLimits local;
    Shaping shaping;  // as the job states it; its fields, gradient and structure are placed in the members around it
    std::optional<Grading> grading;
    std::optional<Surface> structure;

    bool limits_steps() const { return std::min(max_step[0], max_step[1]) < infinity; }
    bool shares_walls() const { return shaping.inner_walls == InnerWalls::upright; }
    double pillar_across() const { return pillar[across_axis]; }

    // The lattice of corners knows only whole stopes of four points, on levels that are level.
    bool suits_lattice() const { return parts.empty() && shaping.outline_points == 4 && !grading; }
    Interval diluted_width(int zone, const FieldMeans& means) const {
        const double skin = skins.on_both_walls(zone, means);
        return {widths[zone].low + skin, widths[zone].high + skin};
    }
    Interval any_width() const;  // with a skin on both walls, over all zones

    // The most that a wall can move across strike for each metre along it, and for each metre up.
    double strike_slope() const { return std::tan(radians(is_flat() ? flat_dip : strike_angle)); }
    double up_slope() const;
};

Layout solve_slices(const Site& site, const SliceRules& rules, const Watch& watch);

}  // namespace stopewright
