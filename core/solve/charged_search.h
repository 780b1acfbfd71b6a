// Designing to a cut-off. The solvers see a problem in which each tonne bears the cut-off's charge, and their answer is
// then stated at the true costs. The two problems have the same rules, so a layout keeps those of both or of neither.
#pragma once

#include "stopewright/solve.h"

namespace stopewright {

// Whether it has a design cut-off that is not in the value of its rock.
bool needs_charged_search(const Problem& problem);

Problem for_charged_search(const Problem& problem);

// A bound B on the value less the charge says that no layout with a charge of C or less is worth over B + C. That is
// the bound of the design that is returned, with its own charge for C.
Design at_true_costs(const Design& searched);

}  // namespace stopewright
