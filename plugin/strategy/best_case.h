// A strategy from its search to its results. The command and Python both take this path.
#pragma once

#include "plugin/strategy/case_runner.h"

namespace stopewright::strategy {

// The results of the best case, as `plan` would give them, with the report of the search among them.
JobResults best_case_of(const Strategy& strategy, CaseRunner& runner);

}  // namespace stopewright::strategy
