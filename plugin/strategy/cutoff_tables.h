// The cut-offs of a finished strategy, through time and through the mine.
#pragma once

#include "plugin/strategy/lane.h"

namespace stopewright::strategy {

// Gives the report the tables cutoffs and cutoffs_by_level, and the results' stopes the column DESIGN_CUTOFF. The
// results must have a plan and a design cut-off.
void add_cutoff_tables(Results& results, StrategyReport& report);

}  // namespace stopewright::strategy
