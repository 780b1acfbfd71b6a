// Which lifts and rooms open into each other, by the check's own measure.
#pragma once

#include <span>

#include "stopewright/design.h"

namespace stopewright::checking {

// For each stope: the drifts of its own lift, or the panels of rooms, that it touches. The solids must be closed.
std::vector<std::vector<int>> stopes_opening_into(std::span<const Stope> stopes);

// For each stope, the first of all those that it is joined to by such openings.
std::vector<int> first_of_each_group(std::span<const std::vector<int>> openings);

}  // namespace stopewright::checking
