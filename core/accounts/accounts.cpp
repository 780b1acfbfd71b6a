#include "core/accounts/accounts.h"

#include "core/foundation/model/economics.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright {
namespace {

UnitCost costs_in(const Cash& total, double share) {
    const double all_in = total[Cash::revenue] - total.total();
    const double operating = all_in + total[Cash::capital] + total[Cash::closure];
    return {operating * share, all_in * share};
}

Table cash_flow_table(const Accounts& accounts) {
    const std::vector<double> before_tax = accounts.before_tax(), after_tax = accounts.after_tax();
    TableBuilder table("cash_flow", accounts.cash.size());
    table.add("PERIOD", [](std::size_t n) { return n + 1; });
    for (int line = 0; line < Cash::line_count; ++line)
        table.add(std::string(Cash::names[line]), [&](std::size_t n) { return accounts.cash[n][line] + 0.0; });
    table.add_all("PRE_TAX TAX POST_TAX", [&](std::size_t n) {
        return std::vector{before_tax[n], 0 - accounts.tax[n].tax, after_tax[n]};
    });
    return table.finish();
}

Table tax_table(const Accounts& accounts) {
    TableBuilder table("tax", accounts.tax.size());
    table.add("PERIOD", [](std::size_t n) { return n + 1; });
    table.add_all("BEFORE_CAPITAL DEPRECIATION PROFIT LOSSES_USED TAXABLE TAX LOSSES_CARRIED", [&](std::size_t n) {
        const TaxPeriod& own = accounts.tax[n];
        return std::vector{own.before_capital, own.depreciation, own.profit,        own.losses_used,
                           own.taxable,        own.tax,          own.losses_carried};
    });
    return table.finish();
}

}  // namespace

double MetalAccount::recovered() const { return recovery * std::accumulate(milled.begin(), milled.end(), 0.0); }

Cash Accounts::total() const {
    Cash sum;
    for (const Cash& period : cash) sum.add(period);
    return sum;
}

double Accounts::total_milled() const { return std::accumulate(milled.begin(), milled.end(), 0.0); }

std::vector<double> Accounts::before_tax() const {
    std::vector<double> sums;
    for (const Cash& period : cash) sums.push_back(period.total());
    return sums;
}

std::vector<double> Accounts::after_tax() const {
    std::vector<double> sums = before_tax();
    for (std::size_t period = 0; period < sums.size(); ++period) sums[period] -= tax[period].tax;
    return sums;
}

Returns Accounts::returns_before_tax() const {
    return returns_of(before_tax(), discount_rate, overheads.periods_a_year);
}

Returns Accounts::returns_after_tax() const { return returns_of(after_tax(), discount_rate, overheads.periods_a_year); }

std::optional<UnitCost> Accounts::cost_per_tonne() const {
    const bool knows_its_costs = total()[Cash::revenue] > 0 && (!economics || takes_costs(*economics));
    if (total_milled() <= 0 || !knows_its_costs) return std::nullopt;
    return costs_in(total(), 1 / total_milled());
}

std::optional<UnitCost> Accounts::cost_of(const MetalAccount& metal) const {
    const Cash sum = total();
    if (metal.revenue() <= 0 || sum[Cash::revenue] <= 0) return std::nullopt;
    return costs_in(sum, metal.revenue() / sum[Cash::revenue] / metal.recovered());
}

std::vector<Table> account_tables(const Accounts& accounts) {
    std::vector tables{cash_flow_table(accounts)};
    if (accounts.overheads.finance.tax) tables.push_back(tax_table(accounts));
    return tables;
}

}  // namespace stopewright
