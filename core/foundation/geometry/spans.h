// The faces of a stope, as a geotechnical engineer measures them.
#pragma once

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

struct Spans {
    double hangingwall = 0, footwall = 0, back = 0, ends = 0;  // hydraulic radii; of the ends, the greater
    double length = 0, height = 0;     // along strike, and the mean of what it shows across strike over that
    double width = 0, true_width = 0;  // its volume over that area, and over the mean of its two walls
};

// A triangle is of a wall if its normal has more than `least_tilt` along the axis `across`. Where that is vertical, the
// roof is both hangingwall and back, and all four sides are ends.
Spans spans_of(const Mesh& solid, int strike, int across, double least_tilt, bool far_hangs_if_upright);

}  // namespace stopewright
