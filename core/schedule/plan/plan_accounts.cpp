#include "core/schedule/plan/plan_accounts.h"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

namespace stopewright::planning {
namespace {

void add_to_line(int line, std::span<const double> by_period, Accounts& accounts) {
    for (std::size_t period = 0; period < by_period.size(); ++period) accounts.cash[period][line] += by_period[period];
}

void add_cash_of_tasks(const Programme& programme, const PeriodSums& sums, std::span<const Quantity> quantities,
                       Accounts& accounts) {
    constexpr double rounding = 1e-9;  // as a share of a task's lines
    std::vector<double> other, sizes(programme.tasks.size());
    for (const Task& task : programme.tasks) other.push_back(task.value);
    for (const Cash::Line line : Cash::lines_of_a_task) {
        const Quantity* quantity = find_quantity(quantities, name_of_cash(line));
        if (quantity == nullptr) continue;
        add_to_line(line, sums.of(*quantity), accounts);
        for (std::size_t task = 0; task < other.size(); ++task) {
            other[task] -= quantity->amounts[task];
            sizes[task] += std::abs(quantity->amounts[task]);
        }
    }
    for (std::size_t task = 0; task < other.size(); ++task)
        if (std::abs(other[task]) <= rounding * sizes[task]) other[task] = 0;

    // With no line of revenue, the stockpile's margins are the whole values of the tasks that have ore.
    if (programme.stockpile && find_quantity(quantities, name_of_cash(Cash::revenue)) == nullptr) {
        const std::vector<double>& margins = programme.stockpile->margins;
        add_to_line(Cash::other, sums.as_milled(margins, 0), accounts);
        for (std::size_t task = 0; task < other.size(); ++task) other[task] -= margins[task];
    }
    add_to_line(Cash::other, sums.as_mined(other), accounts);
}

// The search sums by tasks and the accounts by periods and lines, so this compares two reckonings.
void require_npv(const Accounts& accounts, double npv) {
    constexpr double rounding = 1e-8;
    double turnover = 1;
    for (const Cash& cash : accounts.cash)
        for (int line = 0; line < Cash::line_count; ++line) turnover += std::abs(cash[line]);
    const double own = accounts.returns_before_tax().npv;
    if (!(std::abs(own - npv) <= rounding * turnover))
        throw std::logic_error(fmt::format("the cash flow has an NPV of {}, and the plan of {}", own, npv));
}

}  // namespace

PeriodSums::PeriodSums(const Programme& programme, const Starts& starts) : programme_(programme), starts_(starts) {
    if (!programme.stockpile) return;
    const Limit& mill = programme.mill();
    flow_.emplace(mill.most, mill.opening_use).run(as_mined(mill.use));
}

std::vector<double> PeriodSums::as_mined(std::span<const double> by_task) const {
    std::vector<double> sums(programme_.periods);
    for (int n = 0; n < programme_.size(); ++n) {
        if (starts_[n] == never) continue;
        const int duration = programme_.tasks[n].duration;
        for (double& sum : std::span(sums).subspan(starts_[n], duration)) sum += by_task[n] / duration;
    }
    return sums;
}

std::vector<double> PeriodSums::as_milled(std::span<const double> by_task, double opening) const {
    std::vector<double> mined = as_mined(by_task);
    if (!flow_) return mined;
    std::vector<double> milled(mined.size());
    flow_->pass_to_mill(mined, opening, milled);
    return milled;
}

std::vector<double> PeriodSums::on_stockpile(std::span<const double> by_task, double opening) const {
    std::vector<double> held(programme_.periods);
    if (!flow_) return held;
    const std::vector<double> mined = as_mined(by_task), milled = as_milled(by_task, opening);
    double sum = opening;
    for (int period = 0; period < programme_.periods; ++period) {
        sum = flow_->periods()[period].held > 0 ? sum + mined[period] - milled[period] : 0;
        held[period] = sum;
    }
    return held;
}

std::vector<double> PeriodSums::of(const Quantity& quantity) const {
    return quantity.goes_with_ore ? as_milled(quantity.amounts, quantity.opening) : as_mined(quantity.amounts);
}

Accounts accounts_of(const Programme& programme, const Starts& starts, std::span<const Quantity> quantities,
                     const PlanRules& rules, double discount_rate) {
    const PeriodSums sums(programme, starts);
    Accounts accounts{.discount_rate = discount_rate,
                      .overheads = overheads_under(rules),
                      .life = programme.life(starts),
                      .cash = std::vector<Cash>(programme.periods),
                      .rehandling_cost = rules.stockpile.value_or(StockpileRules()).rehandling_cost};
    const Quantity* tonnes = find_quantity(quantities, "ORE_TONNES");
    accounts.milled = tonnes != nullptr ? sums.of(*tonnes) : std::vector<double>(programme.periods);
    add_cash_of_tasks(programme, sums, quantities, accounts);
    for (int period = 0; period < programme.periods; ++period) {
        const std::optional<StockpileFlow>& stockpile = sums.stockpile();
        accounts.reclaimed.push_back(stockpile ? stockpile->periods()[period].reclaimed : 0);
        accounts.cash[period][Cash::rehandling] -= accounts.rehandling_cost * accounts.reclaimed.back();
        accounts.cash[period].add(accounts.overheads.in_period(period, accounts.life));
    }
    accounts.tax = tax_on(accounts.cash, accounts.overheads, accounts.life);
    require_npv(accounts, programme.npv(starts));
    return accounts;
}

}  // namespace stopewright::planning
