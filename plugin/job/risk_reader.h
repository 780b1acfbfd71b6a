// The job's `simulations` section.
#pragma once

#include "plugin/job/job.h"

namespace stopewright {

// With each run of numbered fields written out.
std::vector<SimulatedField> simulations_in(const Job& job);

}  // namespace stopewright
