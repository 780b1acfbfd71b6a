#include "core/accounts/overheads.h"

#include <cmath>

#include "core/foundation/base/text.h"
#include "core/problem/numbers.h"

namespace stopewright {
namespace {

// A cost that is scaled far from the rate that it was estimated at was most likely given for a day, or in millions.
double scaled_to_rate(const std::string& key, const NamedCost& cost, std::optional<double> rate) {
    constexpr double furthest_ratio = 11, highest_exponent = 2;
    validating::within(key + ".cost", cost.cost, 0);
    if (!cost.at_rate) return cost.cost;
    validating::positive(key + ".at_rate", cost.at_rate);
    validating::within(key + ".exponent", cost.exponent, 0);
    if (cost.exponent > highest_exponent)
        refuse(key + ".exponent", "this is a power, usually from 0.5 to 1, and is {:g}; for {:g} %, write {:g}",
               cost.exponent, cost.exponent, cost.exponent / 100);
    if (!rate)
        refuse(key + ".at_rate",
               "this cost goes by the mine's rate, and the plan has none; give plan.limits.ORE_TONNES.max, or remove "
               "this");
    const double ratio = *rate / *cost.at_rate;
    if (ratio > furthest_ratio || ratio < 1 / furthest_ratio)
        refuse(
            key + ".at_rate",
            "this is in ore tonnes a year, and {:.10g} is far from the plan's own {}; if it is for a day or a month, "
            "or in millions, write out the tonnes of a year",
            *cost.at_rate, grouped(*rate));
    return cost.cost * std::pow(ratio, cost.exponent);
}

void validate_tax(const Tax& tax) {
    validating::within("finance.tax.rate", tax.rate, 0);
    if (tax.rate >= 1)
        refuse("finance.tax.rate", "this is a share of the profit; for {:g} %, write {:g}", tax.rate, tax.rate / 100);
    validating::within("finance.tax.depreciation_years", tax.depreciation_years, 0, 100);
}

}  // namespace

double Overheads::capital_in(int period) const {
    const double start = period + finance.periods_passed;  // in periods since the mine's first plan began
    double sum = 0;
    for (const auto& [given, amount] : capital) {
        const double overlap =
            std::min<double>(start + 1, given.last_period) - std::max<double>(start, given.first_period - 1);
        sum += std::max(0.0, overlap) * amount / (given.last_period - given.first_period + 1);
    }
    return sum;
}

std::optional<int> Overheads::closing_period(int life) const {
    if (life > 0) return life - 1;
    return finance.is_open_already ? std::optional(0) : std::nullopt;
}

Cash Overheads::in_period(int period, int life) const {
    Cash cash;
    if (period < life)
        for (const Item& item : yearly) cash[Cash::yearly] -= item.amount / periods_a_year;
    cash[Cash::capital] -= capital_in(period);
    if (closing_period(life) == period) cash[Cash::closure] -= finance.closure;
    return cash;
}

std::vector<double> Overheads::present_cost_by_life(int periods, double discount) const {
    std::vector<double> costs(periods + 1);
    for (int period = 0; period < periods; ++period) {
        const double factor = std::pow(discount, period);
        for (int life = 0; life <= periods; ++life) costs[life] -= factor * in_period(period, life).total();
    }
    return costs;
}

Overheads overheads_of(const Finance& finance, int periods, int periods_a_year) {
    validating::within("finance.closure", finance.closure, 0);
    if (finance.tax) validate_tax(*finance.tax);
    Overheads overheads{.finance = finance, .periods_a_year = periods_a_year};
    for (const NamedCost& cost : finance.yearly) {
        const std::string key = fmt::format("finance.yearly.{}", overheads.yearly.size());
        overheads.yearly.push_back({cost, scaled_to_rate(key, cost, finance.rate)});
    }
    for (const NamedCost& cost : finance.capital) {
        const std::string key = fmt::format("finance.capital.{}", overheads.capital.size());
        const int last = periods + static_cast<int>(std::ceil(finance.periods_passed));
        if (cost.first_period < 1 || cost.first_period > cost.last_period || cost.last_period > last)
            refuse(key + ".periods",
                   "give the first and the last period in which it is spent, as numbers from 1 to the plan's {}", last);
        overheads.capital.push_back({cost, scaled_to_rate(key, cost, finance.rate)});
    }
    return overheads;
}

void refuse_sums_in_millions(const Finance& finance) {
    constexpr double least_sum = 1000;
    const auto require_whole_sum = [](const std::string& key, double sum) {
        if (sum > 0 && sum < least_sum)
            refuse(key, "this is in the same unit as the other costs, and is only {:g}; for {:g} million, write {:.0f}",
                   sum, sum, sum * 1e6);
    };
    for (std::size_t n = 0; n < finance.yearly.size(); ++n)
        require_whole_sum(fmt::format("finance.yearly.{}.cost", n), finance.yearly[n].cost);
    for (std::size_t n = 0; n < finance.capital.size(); ++n)
        require_whole_sum(fmt::format("finance.capital.{}.cost", n), finance.capital[n].cost);
    require_whole_sum("finance.closure", finance.closure);
}

}  // namespace stopewright
