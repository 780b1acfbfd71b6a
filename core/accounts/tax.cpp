#include "core/accounts/tax.h"

#include <algorithm>
#include <cmath>

namespace stopewright {
namespace {

// The depreciation in `period` of what is spent from `first` to `last`.
double equal_parts(const Overheads& overheads, int period, int first, int last) {
    const int parts = periods_of_depreciation(overheads);
    double sum = 0;
    for (int spent = std::max(first, period - parts + 1); spent <= last; ++spent)
        sum += overheads.capital_in(spent) / parts;
    return sum;
}

// Before the plan's own first, in a plan that goes on from a date. A mine that has closed has written all of it off.
int first_period_of_capital(const Finance& finance) {
    return finance.is_open_already ? -static_cast<int>(std::ceil(finance.periods_passed)) : 0;
}

}  // namespace

int periods_of_depreciation(const Overheads& overheads) {
    const double years = overheads.finance.tax.value_or(Tax()).depreciation_years;
    return std::max(1, static_cast<int>(std::lround(years * overheads.periods_a_year)));
}

double depreciation_of_earlier_capital(const Overheads& overheads, int period) {
    return equal_parts(overheads, period, first_period_of_capital(overheads.finance), -1);
}

double earlier_capital_left(const Overheads& overheads) {
    double sum = 0;
    for (int period = 0; period < periods_of_depreciation(overheads); ++period)
        sum += depreciation_of_earlier_capital(overheads, period);
    return sum;
}

std::vector<TaxPeriod> tax_on(std::span<const Cash> periods, const Overheads& overheads, int life) {
    std::vector<TaxPeriod> taxes;
    double left_to_write_off = earlier_capital_left(overheads);
    double losses = overheads.finance.tax_losses;
    for (int period = 0; period < std::ssize(periods); ++period) {
        const Cash& cash = periods[period];
        TaxPeriod& own = taxes.emplace_back();
        own.before_capital = cash.total() - cash[Cash::capital];

        left_to_write_off -= cash[Cash::capital];
        const bool is_closing = period >= life - 1;
        own.depreciation = is_closing
                               ? left_to_write_off
                               : equal_parts(overheads, period, first_period_of_capital(overheads.finance), period);
        left_to_write_off -= own.depreciation;

        own.profit = own.before_capital - own.depreciation;
        own.losses_used = std::clamp(own.profit, 0.0, losses);
        own.taxable = std::max(0.0, own.profit) - own.losses_used;
        own.tax = own.taxable * overheads.finance.tax.value_or(Tax()).rate;
        losses += std::max(0.0, -own.profit) - own.losses_used;
        own.losses_carried = losses;
    }
    return taxes;
}

}  // namespace stopewright
