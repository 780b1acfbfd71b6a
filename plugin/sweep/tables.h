// What a sweep says about all its scenarios together.
#pragma once

#include <map>

#include "plugin/sweep/runner.h"

namespace stopewright {

using Finished = std::vector<std::optional<ScenarioRecord>>;  // for each scenario

std::string as_text(const Setting& value);  // of a swept key, for one cell
Column column_of_settings(const std::string& key, std::span<const Setting> values);

// A row for each scenario.
Table sweep_table(const Sweep& sweep, const Finished& records, const std::map<std::size_t, Failure>& failures);

// What scenarios are compared by: the NPV if any has one, or else the value after all the development that is costed.
struct Merit {
    std::string name;            // NPV, NET_VALUE, PROFIT or VALUE
    std::string meaning;         // the same in words
    std::vector<double> values;  // for each scenario; absent if it is unfinished or has no such figure
};
Merit merit_of(const Sweep& sweep, const Finished& records);

// The scenarios that have the figure, best first. Equals keep their order.
std::vector<std::size_t> best_first(const Merit& merit);

// SCENARIO, RANK and the figure, best first. Equals share a rank.
Table ranking_table(const Sweep& sweep, const Merit& merit);

// For each row of the model, the mean share of it that is mined.
Column mined_share(const Sweep& sweep, const Finished& records, const Path& output, const Results& base);

// The stopes of the job as written, valued on each simulated grade.
Table uncertainty(const Sweep& sweep, const Results& base, ModelCache& models);

}  // namespace stopewright
