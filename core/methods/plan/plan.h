// The one way in to the life-of-mine plan.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/plan/programme.h"

namespace stopewright::plan {

struct Planned {
    Starts starts;
    double npv = 0, bound = 0;
    std::vector<double> prices;     // of each row: what one more unit would add to the bound
    bool has_linear_bound = false;  // if not, time ran out, and the bound and the prices are rougher
    StopReason stop_reason = StopReason::finished;
    double bound_seconds = 0, seconds = 0;
    std::string impossible{};  // about tasks that pay and can never be done
};

// Throws BadInput if the links have a cycle, or if no plan that keeps the limits exists or is found.
Planned best_plan(const Programme& whole, const Watch& watch);

}  // namespace stopewright::plan
