// From what the rays sample to what the model's own rows give.
#pragma once

#include "core/methods/slices/search/polish.h"

namespace stopewright::slices {

// Clips each stope against the rows, and measures it against every rule, its ties included. One that breaks a rule is
// mended if it can be. Those that then keep the rules and pay are left, in order from near to far, with their exact
// values.
void verify(const Tube& tube, Slices& slices);

// Whether its cut-off, its waste limit or its cap is so near that the errors of the rays matter.
bool is_near_a_limit(const Tube& tube, const Slice& slice);

// Only finds the stope's correction.
void correct_sampling(const Tube& tube, Slice& slice);

// Polishes and verifies. The rays may have held a stope back from a limit that the rows let it reach, so while any is
// near one, this repeats with what the rows have shown.
void finish(const Tube& tube, Slices& slices, const Polishing& how);

}  // namespace stopewright::slices
