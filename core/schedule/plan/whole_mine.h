// What a plan earns and loads beyond the sum over its tasks: the costs of the mine's life, and all that a stockpile
// changes. It keeps running sums by period, so that a search can move a few tasks and ask again.
#pragma once

#include "core/accounts/stockpile.h"
#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

class WholeMine {
public:
    explicit WholeMine(const Programme& programme);               // which must outlive it; no task is done
    WholeMine(const Programme& programme, const Starts& starts);  // settled

    void clear();
    void add(int task, int start) { count(task, start, 1); }  // the start may be `never`
    void remove(int task, int start) { count(task, start, -1); }

    // Brings all that follows up to date with the tasks.
    void settle();

    double value() const { return value_; }  // today
    int life() const { return life_; }

    // Calls `visit(row, load)` for each row of the limits at the mill and on the stockpile.
    template <class Visit>
    void for_each_load(Visit&& visit) const {
        for (const LimitOnOre& limit : limits_)
            for (int period = 0; period < programme_->periods; ++period)
                visit(limit.number * programme_->periods + period, limit.loads[period]);
    }

private:
    // Something that goes with the ore.
    struct Series {
        const std::vector<double>* by_task = nullptr;
        double opening = 0;
        std::vector<double> mined{}, milled{};  // by period
    };
    struct LimitOnOre {
        int number = 0;
        int use = -1, base = -1;  // among the series
        std::vector<double> loads{};
    };

    int add_series(const std::vector<double>& by_task, double opening);
    void count(int task, int start, int sign);
    void settle_stockpile(StockpileFlow& flow);

    const Programme* programme_;
    std::vector<int> tasks_ending_;  // for each life, how many tasks end in its last period
    int latest_end_ = 0;             // no task ends later

    std::optional<StockpileFlow> flow_;
    std::vector<Series> series_;  // the tonnes, the margin, and then whatever is limited
    std::vector<LimitOnOre> limits_;
    std::vector<double> discounts_;  // of each period

    double value_ = 0;
    int life_ = 0;
};

}  // namespace stopewright::planning
