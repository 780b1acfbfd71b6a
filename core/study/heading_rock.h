// The solids of the headings, and the rock that they take.
#pragma once

#include "core/design/ledger.h"
#include "stopewright/access.h"

namespace stopewright {

// Fills in each heading's solid, and by exact clipping its rock: all in it that no stope has, no heading that is
// already mined, and no heading before it.
void add_solids_and_rock(const Ledger& ledger, std::vector<Heading>& headings);

}  // namespace stopewright
