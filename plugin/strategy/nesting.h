// The designs of all the cut-offs together: how far they lie inside each other, and where each comes in.
#pragma once

#include "plugin/strategy/case_records.h"

namespace stopewright::strategy {

struct DesignAtCutoff {
    double cutoff = 0;
    DesignRecord design;
};

// Gives the report its nested stopes and the tables nested and grade_tonnage, and the results' own stopes the column
// COMES_IN. The designs are in order of rising cut-off. `revenue_by_price` is as in a PlanRecord.
void add_nesting(std::span<const DesignAtCutoff> designs, double revenue_by_price, Results& results,
                 StrategyReport& report);

}  // namespace stopewright::strategy
