// Chooses levels and sections from candidates that overlap. Tubes are worth the same wherever their neighbours lie, so
// the best choice along a level, and then of the levels, is a longest path.
#pragma once

#include <span>

#include "core/foundation/rules/placing_rules.h"

namespace stopewright {

// A tube, by the level and the section that it lies in, pillars included.
struct TubeWorth {
    Interval level, section;
    double worth = 0;
};

struct Placing {
    std::vector<std::size_t> candidates;  // all of those in the chosen levels and sections, rising
    double worth = 0;                     // after the cost of the levels
};

// Exact, unless sections must line up on levels that are placed too.
Placing best_placing(const PlacingRules& rules, std::span<const TubeWorth> candidates);

// No placing is worth more.
double placing_bound(PlacingRules rules, std::span<const TubeWorth> candidates);

}  // namespace stopewright
