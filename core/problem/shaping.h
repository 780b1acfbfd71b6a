// The finer rules on shape, placed in the framework and on the model's rows. Each refuses what does not suit those.
#pragma once

#include "core/foundation/rules/grading.h"
#include "core/foundation/site/local_limits.h"
#include "stopewright/problem.h"

namespace stopewright {

LocalLimits local_limits_of(const Problem& problem, const Drawn& shape);
std::optional<Grading> grading_of(const Problem& problem, const Drawn& shape);  // none without a gradient
Mesh structure_of(const Problem& problem, const Structure& structure);

}  // namespace stopewright
