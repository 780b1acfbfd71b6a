// From the starts of a plan's tasks to its figures by period, and its accounts.
#pragma once

#include "core/accounts/accounts.h"
#include "core/accounts/stockpile.h"
#include "core/foundation/layout/history.h"
#include "core/schedule/plan/limits.h"

namespace stopewright::planning {

// A task's amounts are spread evenly over its periods.
class PeriodSums {
public:
    PeriodSums(const Programme& programme, const Starts& starts);  // both must outlive it

    std::vector<double> as_mined(std::span<const double> by_task) const;

    // For amounts that go with the ore. Without a stockpile, these are as they are mined.
    std::vector<double> as_milled(std::span<const double> by_task, double opening) const;
    std::vector<double> on_stockpile(std::span<const double> by_task, double opening) const;  // at each period's end

    std::vector<double> of(const Quantity& quantity) const;  // as milled, if it goes with the ore

    const std::optional<StockpileFlow>& stockpile() const { return flow_; }

private:
    const Programme& programme_;
    const Starts& starts_;
    std::optional<StockpileFlow> flow_;
};

// Each line of cash is read from the quantity of that name, and OTHER is whatever those leave of the tasks' values.
// Throws std::logic_error if the accounts do not come to the programme's own NPV.
Accounts accounts_of(const Programme& programme, const Starts& starts, std::span<const Quantity> quantities,
                     const PlanRules& rules, double discount_rate);

}  // namespace stopewright::planning
