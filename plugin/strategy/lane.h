// Cut-offs from the price of the mill, after Lane, "The Economic Definition of Ore".
//
// A tonne must pay its own costs, and also for the room that it takes in the mill, since it puts off all that comes
// after it. The plan's relaxation gives the price of that room in each period. It falls as the mine's remaining value
// does, and ends at the yearly costs of a tonne.
#pragma once

#include "plugin/strategy/case_records.h"

namespace stopewright::strategy {

// Turns a price of the mill's room into a cut-off, in the unit of the job's design cut-off.
class CutoffFormula {
public:
    explicit CutoffFormula(const Problem& problem);  // the problem must have a design cut-off

    double for_price(double mill_price) const { return (cost_per_tonne_ + mill_price) / earned_per_unit_; }

    // It pays the costs of a tonne and that tonne's share of the yearly costs. `job` has the rate.
    double break_even(const Job& job) const;

private:
    double cost_per_tonne_ = 0, earned_per_unit_ = 1;
};

struct Variation {
    Vary by = Vary::stope;
    double single_cutoff = 0;   // that the places add to
    double closing_cutoff = 0;  // for ground that the plan does not mine
    double shift = 0;           // added to every cut-off
};

// The mean, by the tonnes that the plan mines, of the cut-offs that its prices give.
double mean_cutoff_by_price(const PlanRecord& plan, const CutoffFormula& formula);

// Places in the middle and on the walls of each stope of the plan, with the cut-off of its period; or with the mean of
// its level or its zone. Each stope of the `widest` design that lies clear of them all gets a place too, so that
// marginal stopes can come in.
std::vector<DesignCutoff::Place> places_by_price(const PlanRecord& plan, const DesignRecord& widest,
                                                 const CutoffFormula& formula, const Variation& variation,
                                                 const Scale& cutoffs);

}  // namespace stopewright::strategy
