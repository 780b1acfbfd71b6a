#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// The stope as it is written: with its skins, and if it has any, without them too.
PlacedStope stope_of(const Tube& tube, const TubePlace& place, Slice slice);

}  // namespace stopewright::slices
