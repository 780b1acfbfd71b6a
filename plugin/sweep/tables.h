// What a sweep says about all its scenarios together.
#pragma once

#include <map>

#include "plugin/sweep/runner.h"

namespace stopewright {

using Finished = std::vector<std::optional<ScenarioRecord>>;  // for each scenario

// A row for each scenario.
Table sweep_table(const Sweep& sweep, const Finished& records, const std::map<std::size_t, Failure>& failures);

// For each row of the model, the mean share of it that is mined.
Column mined_share(const Sweep& sweep, const Finished& records, const Path& output, const Results& base);

// The stopes of the job as written, valued on each simulated grade.
Table uncertainty(const Sweep& sweep, const Results& base, ModelCache& models);

}  // namespace stopewright
