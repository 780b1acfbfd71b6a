// A sweep for a caller that wants its tables, and no folder for each scenario.
#pragma once

#include "plugin/sweep/scenarios.h"

namespace stopewright {

// The results of the job as written, with the sweep's tables among their own. Scenarios run one after another, and
// nothing is printed. A scenario whose input is at fault says so in its row, and in a warning.
JobResults sweep_in_memory(const Sweep& sweep);

}  // namespace stopewright
