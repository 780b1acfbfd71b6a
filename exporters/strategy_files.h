// The files and the summary of a strategy, besides its tables.
#pragma once

#include "exporters/json.h"
#include "exporters/results.h"
#include "exporters/writers.h"

namespace stopewright {

Json strategy_json(const StrategyReport& report);

// best.yaml, and the nested stopes. The results must have a strategy, and must outlive the writers.
void add_strategy_writers(Writers& writers, const Path& folder, const Results& results, const OutputOptions& options);

}  // namespace stopewright
