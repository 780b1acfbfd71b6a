// What depletion by a schedule and depletion by a survey have in common.
#pragma once

#include "core/revise/starting_point.h"

namespace stopewright::revising {

// A heading cannot have been driven unless the way to it has, so all of that is marked too.
void mark_driven(Development& development, Chainage place);

// Marks the stope as mined or under way, by the ore that is left in it, and the way to it as driven.
void mark_worked(StoredStope& stope, StoredDesign& design);

// The surveys add to those that the earlier results remember.
void deplete_by_solids(std::span<const Wireframe> surveyed, StartingPoint& start);
void deplete_by_lines(std::span<const Polyline> surveyed, double reach, StartingPoint& start);

}  // namespace stopewright::revising
