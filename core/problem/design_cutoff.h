// The design cut-off and the simulations: their validation, and what they make of the rock.
#pragma once

#include "core/foundation/model/rock.h"
#include "stopewright/error.h"

namespace stopewright {

void validate_cutoff_and_risk(const Rules& rules, const Economics& economics);

// Fills in the costs that a design cut-off takes the place of. One framework of a larger job keeps those of the whole,
// so that a tonne is charged the same in both.
void settle_design_cutoff(const BlockModel& model, const Economics& economics, Rules& rules);

// The rules must have a design cut-off that is settled.
CutoffCharge cutoff_charge_of(const BlockModel& model, const Rock& rock, const Economics& economics,
                              const Rules& rules);

// Of one that is settled, and is likely not what was meant.
std::vector<Warning> warnings_on_design_cutoff(const Economics& economics, const DesignCutoff& cutoff);

// In how many simulations a stope must meet its cut-off; 0 without a confidence.
int simulations_needed_by(const Rules& rules);

}  // namespace stopewright
