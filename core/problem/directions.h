// What follows from a problem's method without solving it.
#pragma once

#include "core/foundation/rules/divisions.h"
#include "stopewright/design.h"
#include "stopewright/problem.h"

namespace stopewright {

// Which of the framework's axes runs which way. In a flat ore body, "up" is level and "across" is vertical.
struct Directions {
    int strike = 0, across = 1, up = 2;
};
Directions directions_of(const Rules& rules, const Method& method);
inline Directions directions_of(const Problem& problem) { return directions_of(problem.rules(), problem.method()); }

// If so, it keeps the rules on single stopes: pillar, cut-off, waste, fixed cost, dilution and zones.
bool makes_separate_stopes(const Method& method);

MiningMethod mining_method_of(const Method& method);
const char* name_of(const Method& method);  // as a job file has it

// Their `base` is also the floor of a lift.
Divisions levels_of_attack_ramps(const Problem& problem, const CutAndFillMethod& method);

// With no pillar along an axis boxes may touch, unless skins thicker than a box could reach right through one.
std::array<bool, 3> where_skins_may_meet(const Problem& problem, const Size& size);

bool skins_of_boxes_may_meet(const Problem& problem);  // along any axis

// The shape that the method holds each of its stopes to.
Drawn shape_rules_of(const Method& method);

// Whether placed sections must be the same on every level.
bool sections_line_up(const Drawn& shape);

bool follows_strings(const Drawn& shape);  // which then take the place of its levels
bool has_radii(const Rules& rules);        // by number, zone or field
bool has_radius_fields(const Rules& rules);

// The largest step between neighbours along strike, and up. Infinite where there is no limit.
std::array<double, 2> step_limits(const Drawn& shape);
bool limits_steps(const Drawn& shape);

// The job's pillars, but for two cases. With upright inner walls and no pillar across strike, two leaning walls could
// still touch, so stopes that share no wall then stand the least width apart. So do two lifts of cut-and-fill.
Lengths pillars_of(const Rules& rules, const Drawn& shape);

// False if a stope may start or end part of the way up its level, at a sill pillar or as a part-stope.
bool stopes_fill_levels(const Rules& rules, const Drawn& shape);

}  // namespace stopewright
