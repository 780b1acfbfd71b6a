#pragma once

#include "core/foundation/site/site.h"
#include "stopewright/problem.h"

namespace stopewright {

// Prices the model, sets the framework, and places the regions and zones in it. The economics and the rules must
// have been validated.
Site make_site(const Model& model, const Economics& economics, const Rules& rules, MiningMethod method,
               std::vector<Warning>& warnings);

// A region that is not of rows, in the world's axes. Outlines with no bottom or top run right through `extent`.
PlacedRegion::Shape shape_in_world(const Region& region, const Box& extent);

}  // namespace stopewright
