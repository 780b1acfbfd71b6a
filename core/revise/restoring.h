// From stored stopes to a layout on the revising job's own site, and from revised stopes to a whole layout again.
#pragma once

#include "core/revise/earlier_frameworks.h"
#include "core/revise/standing_layout.h"
#include "core/revise/starting_point.h"

namespace stopewright::revising {

// In the job's axes, with their zones, their frameworks, and if they are boxes of those, their cells.
std::vector<PlacedStope> restored(std::span<const StoredStope* const> stored, const FixedFrameworks& frameworks);

// Brings the figures of the stopes that were left out up to date, and forgets those that no longer pay at all.
void revalue_left_out(const FixedFrameworks& frameworks, StoredDesign& design);

// Puts the stopes in order of number with the voids last, and adds all that a layout says of its frameworks: what was
// found for them, and their placed levels with their cost. `divisions` has an entry for each framework.
Layout layout_of(std::vector<PlacedStope> stopes, const FixedFrameworks& frameworks,
                 const std::vector<std::vector<PlacedDivision>>& divisions);

// Gives each new or drawn stope the level and the section that it would have had in the earlier design. A search
// counts them from the edge of the model, which may have moved.
void number_like_earlier(const Spacing& spacing, const Site& site, std::vector<Member>& members);

}  // namespace stopewright::revising
