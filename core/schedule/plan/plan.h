// The plan of tasks whose links are all given, and the steps that it shares with the plan of a design.
#pragma once

#include "core/schedule/plan/relaxation.h"

namespace stopewright::planning {

struct Planned {
    Starts starts;
    double npv = 0, bound = 0;
    std::vector<double> prices;     // of each row: what one more unit would add to the bound, before any cuts
    bool has_linear_bound = false;  // if not, time ran out, and the bound and the prices are rougher
    StopReason stop_reason = StopReason::finished;
    double bound_seconds = 0, seconds = 0;
    std::string impossible{};  // about tasks that pay and can never be done
};

// If `given` is a plan that keeps all the rules, it stays unless one is found that is better by more than the watch's
// gap. Throws BadInput if the links have a cycle, or if no plan that keeps the limits exists or is found.
Planned best_plan(const Programme& whole, const Watch& watch, const Starts& given = {});

bool keeps_every_rule(const Programme& programme, const Starts& starts);  // false if there are no starts

// In a share of the time that is left. Throws BadInput if it proves that no plan keeps the limits.
Relaxed relax_or_refuse(const Programme& tightened, const Watch& watch, BoundEffort effort = {});

// From starts that keep the links, to starts that keep every limit too, and are no worse if those did. Only the
// bound and the prices of `guide` are read. Throws BadInput if no such starts are found.
Starts polished_plan(const Programme& whole, const Starts& starts, const Relaxed& guide, const Watch& watch,
                     double share_of_usual_work = 1);

// Fills in all that follows from the starts and the relaxation.
void conclude(const Programme& whole, const Relaxed& relaxed, const Watch& watch, Planned& planned);

// Where either would be within the watch's gap of the other.
double npv_within_gap(double bound, const Watch& watch);
double bound_within_gap(double npv, const Watch& watch);

}  // namespace stopewright::planning
