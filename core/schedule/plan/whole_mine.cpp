#include "core/schedule/plan/whole_mine.h"

#include <cmath>

namespace stopewright::planning {
namespace {

constexpr int series_of_tonnes = 0, series_of_margin = 1;

}  // namespace

WholeMine::WholeMine(const Programme& programme) : programme_(&programme), tasks_ending_(programme.periods + 1) {
    if (!programme.stockpile) return;
    const Limit& mill = programme.mill();
    flow_.emplace(mill.most, mill.opening_use);
    add_series(mill.use, mill.opening_use);
    add_series(programme.stockpile->margins, programme.stockpile->opening_margin);
    for (int number = 0; number < std::ssize(programme.limits); ++number) {
        const Limit& limit = programme.limits[number];
        if (limit.place == Limit::Place::mine) continue;
        LimitOnOre& own = limits_.emplace_back(LimitOnOre{.number = number});
        own.loads.resize(programme.periods);
        if (limit.place == Limit::Place::stockpile) continue;
        own.use = &limit == &mill ? series_of_tonnes : add_series(limit.use, limit.opening_use);
        if (!limit.base.empty()) own.base = add_series(limit.base, limit.opening_base);
    }
    for (int period = 0; period < programme.periods; ++period)
        discounts_.push_back(std::pow(programme.discount, period));
}

WholeMine::WholeMine(const Programme& programme, const Starts& starts) : WholeMine(programme) {
    for (int task = 0; task < programme.size(); ++task) add(task, starts[task]);
    settle();
}

int WholeMine::add_series(const std::vector<double>& by_task, double opening) {
    const std::vector<double> by_period(programme_->periods);
    series_.push_back({&by_task, opening, by_period, by_period});
    return static_cast<int>(series_.size()) - 1;
}

void WholeMine::clear() {
    std::ranges::fill(tasks_ending_, 0);
    latest_end_ = 0;
    for (Series& series : series_) std::ranges::fill(series.mined, 0);
}

void WholeMine::count(int task, int start, int sign) {
    if (start == never) return;
    const int duration = programme_->tasks[task].duration;
    tasks_ending_[start + duration] += sign;
    latest_end_ = std::max(latest_end_, start + duration);
    for (Series& series : series_) {
        const double amount = sign * (*series.by_task)[task] / duration;
        for (int period = start; period < start + duration; ++period) series.mined[period] += amount;
    }
}

void WholeMine::settle() {
    while (latest_end_ > 0 && tasks_ending_[latest_end_] == 0) --latest_end_;
    life_ = latest_end_;
    value_ = 0;
    if (flow_) settle_stockpile(*flow_);
    if (!programme_->life_costs.empty()) value_ -= programme_->life_costs[life_];
}

// The tasks' own values count each margin in the period of mining, so only the difference is counted here.
void WholeMine::settle_stockpile(StockpileFlow& flow) {
    flow.run(series_[series_of_tonnes].mined);
    for (Series& series : series_) flow.pass_to_mill(series.mined, series.opening, series.milled);

    const Series& margin = series_[series_of_margin];
    const double rehandling_cost = programme_->stockpile.value().rehandling_cost;
    for (int period = 0; period < programme_->periods; ++period) {
        const double reclaimed = flow.periods()[period].reclaimed;
        value_ += discounts_[period] * (margin.milled[period] - margin.mined[period] - rehandling_cost * reclaimed);
        if (reclaimed > 0) life_ = std::max(life_, period + 1);
    }
    for (LimitOnOre& own : limits_) {
        const Limit& limit = programme_->limits[own.number];
        for (int period = 0; period < programme_->periods; ++period) {
            double& load = own.loads[period];
            load = own.use < 0 ? flow.periods()[period].held : series_[own.use].milled[period];
            if (own.base >= 0) load += limit.factor[period] * series_[own.base].milled[period];
            // The mill takes no more than its limit, but for rounding.
            if (own.use == series_of_tonnes) load = std::min(load, limit.most[period]);
        }
    }
}

}  // namespace stopewright::planning
