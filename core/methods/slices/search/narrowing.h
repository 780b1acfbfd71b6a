// Mends a stope that meets its cut-off in too few of the simulations. The rays know only the estimate, so this works on
// the model's own rows.
#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// Draws the two walls in, each as a whole, to where the stope is worth most and keeps its confidence and its other
// rules. `rows` are all that reach the stope, which is one of `slices`. Returns false, and changes nothing, if there is
// no such place.
bool narrow_for_confidence(const Tube& tube, const Rows& rows, const Slices& slices, Slice& slice);

}  // namespace stopewright::slices
