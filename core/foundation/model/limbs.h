// Parts the ore into bodies, or limbs of a fold, that strike different ways.
#pragma once

#include "core/foundation/geometry/polygon.h"
#include "core/foundation/model/attitude.h"

namespace stopewright {

// Up to four convex outlines in the world's plan, anticlockwise, that together cover the model. There is only one if
// no cut leaves two parts that each have a clearer strike than the whole.
std::vector<Polygon> limbs_of(const BlockModel& model, std::span<const std::uint32_t> ore);

}  // namespace stopewright
