#pragma once

#include <optional>

#include "core/foundation/geometry/vec3.h"
#include "core/foundation/rules/divisions.h"
#include "stopewright/methods.h"

namespace stopewright {

// The levels and sections, and how they may be chosen if they are yet to be placed.
struct PlacingRules {
    int strike_axis = 0, up_axis = 2, across_axis = 1;  // in a flat ore body, "up" is level and "across" is vertical
    Divisions sections, levels;
    Vec3 pillar;
    bool sections_line_up = false;  // from level to level
    double level_cost = 0;
    std::optional<Planes::Sills> sills;
    double roof = infinity;  // the top of the framework, which cuts the highest level short
    std::vector<Interval>
        fixed_sills{};              // rising: those of `sill_pillars` that are thick enough to count among `sills`
    bool bound_keeps_sills = true;  // not if a stope may start or end part of the way up its level
    std::vector<Interval> existing_levels{};  // that another framework has placed and paid for, and that must stay
    std::vector<PlacedDivision> standing{};   // tubes of an earlier design, which all others must be in line with

    bool places_planes() const { return sections.are_placed() || levels.are_placed(); }
    bool is_flat() const { return across_axis == 2; }
};

}  // namespace stopewright
