// Tax on each period's profit, with capital written off in equal parts and losses carried forward without limit.
#pragma once

#include <span>

#include "core/accounts/overheads.h"

namespace stopewright {

// All are positive, but for a profit that is a loss.
struct TaxPeriod {
    double before_capital = 0;  // the period's cash, with its capital added back
    double depreciation = 0;
    double profit = 0;  // the first less the second
    double losses_used = 0, taxable = 0, tax = 0;
    double losses_carried = 0;  // to the next period
};

// At least one.
int periods_of_depreciation(const Overheads& overheads);

// What capital that was spent before the plan's first period adds to this period's depreciation; and what is left of
// it to write off, at the start.
double depreciation_of_earlier_capital(const Overheads& overheads, int period);
double earlier_capital_left(const Overheads& overheads);

// Whatever is left to write off goes in the last period of the mine's life. With no tax, the rate is 0.
std::vector<TaxPeriod> tax_on(std::span<const Cash> periods, const Overheads& overheads, int life);

}  // namespace stopewright
