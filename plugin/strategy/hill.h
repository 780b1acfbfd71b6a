// The hill of value as a table and in words.
#pragma once

#include "plugin/strategy/hill_search.h"

namespace stopewright::strategy {

// The best plan of each case with one cut-off, in order of choices, cut-off and rate.
std::vector<const TriedCase*> points_of_hill(const CaseRunner& runner);

// All of the report but its nested stopes, its tables of cut-offs and its job. `final_npv` is that of the best case
// when it is carried out in full.
StrategyReport report_on_hill(const Strategy& strategy, std::span<const TriedCase* const> points, const Summit& summit,
                              double final_npv);

}  // namespace stopewright::strategy
