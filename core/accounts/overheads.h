// The costs that belong to the mine as a whole and to no task: yearly costs, capital and closure.
//
// Periods count from 0. The mine's life is the number of periods up to the last in which anything is done.
#pragma once

#include "core/accounts/cash.h"
#include "stopewright/finance.h"

namespace stopewright {

struct Overheads {
    struct Item {
        NamedCost given;
        double amount = 0;  // at the mine's own rate: for a year, or for capital in all
    };

    std::vector<Item> yearly{}, capital{};
    Finance finance{};
    int periods_a_year = 1;

    bool has_costs() const { return !yearly.empty() || !capital.empty() || finance.closure > 0; }
    double capital_in(int period) const;  // which may be one of those that have passed, and so negative
    std::optional<int> closing_period(int life) const;
    Cash in_period(int period, int life) const;

    // What all of them come to today, for each life from 0 to `periods`.
    std::vector<double> present_cost_by_life(int periods, double discount) const;
};

// For a plan of so many periods. The rate must be given if any cost needs it. Throws BadInput.
Overheads overheads_of(const Finance& finance, int periods, int periods_a_year);

// Refuses a sum that is too small to be in the same unit as the other costs, and so was probably given in millions.
void refuse_sums_in_millions(const Finance& finance);

}  // namespace stopewright
