// What a layout says of the levels and sections that were placed for it.
#pragma once

#include <span>

#include "core/foundation/layout/layout.h"
#include "core/methods/placing/placing.h"

namespace stopewright {

// Numbers the chosen tubes as if theirs were the only levels and sections, wherever those were placed. Unless sections
// line up, each level counts its own.
void renumber(const PlacingRules& rules, std::span<PlacedDivision> chosen);

// Whether two levels, or two sections, are one but for rounding.
bool is_same_division(Interval one, Interval other);

// Whether a tube could be placed beside these: its level is one of theirs or clear of them all, and so is its section.
bool is_in_line_with(const PlacingRules& rules, std::span<const PlacedDivision> others, const PlacedDivision& tube);

// Adds the placed levels, framework.csv, and a note that they were chosen among so many tubes.
void list_divisions(const PlacingRules& rules, std::span<const PlacedDivision> chosen, std::size_t among,
                    Layout& layout);

// Nothing, if another framework has paid for it.
double cost_of_level(const PlacingRules& rules, const Layout& layout, int level);

// Charges for each level that has a stope.
void charge_for_levels(const PlacingRules& rules, Layout& layout);

}  // namespace stopewright
