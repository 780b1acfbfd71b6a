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

    bool places_planes() const { return sections.are_placed() || levels.are_placed(); }
    bool is_flat() const { return across_axis == 2; }
};

}  // namespace stopewright
