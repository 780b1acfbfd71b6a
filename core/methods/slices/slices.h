// Stopes with sloping walls.
//
// Sections and levels cut the ground into tubes that run across strike. With rock summed along rays through a
// tube, a stope is worth F(far wall) - F(near wall). Parallel plane walls are solved exactly for each dip and strike;
// the best of those seed a search that moves every corner of every wall, and the tube's stopes are chosen from all
// that the search finds. Tubes are independent, and run in parallel. The proof is in bound/.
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
    bool operator==(const Portion&) const = default;
};

struct SliceRules : PlacingRules {
    // These three are the loosest anywhere. `local` has the limits of each stope.
    std::vector<Interval> widths;  // undiluted and along the tube, for each zone
    double footwall_dip = 45, hangingwall_dip = 45;

    double strike_angle = 45;
    double flat_dip = 20;  // the steepest floor or back
    Skins skins;
    std::vector<Portion> parts;
    std::optional<double> max_step, max_twist;
    LocalLimits local;
    bool true_width = false;
    int outline_points = 4;
    std::optional<Grading> grading;
    std::optional<Surface> structure;
    double snap_distance = 0;
    std::optional<Drives> drives;

    // Those that look at both walls of a stope at once, besides the width along the tube.
    bool has_shape_rules() const { return true_width || structure || local.has_fields() || local.has_radii(); }
    // The lattice of corners knows only whole stopes of four points, on levels that are level.
    bool suits_lattice() const { return parts.empty() && outline_points == 4 && !grading; }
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
