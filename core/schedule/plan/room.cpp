#include "core/schedule/plan/room.h"

namespace stopewright::planning {
namespace {

constexpr double for_each_broken_row = 0.1;  // of a usual task, so that even a hair over the limit counts

}  // namespace

TaskLoads::TaskLoads(const Programme& of) : programme(of), discounts(of), tolerances(of.tolerances()) {
    for (const Limit& limit : of.limits) {
        double sum = 0, count = 0;
        for (int n = 0; n < of.size(); ++n) {
            sum += std::abs(limit.used(n, 0)) / of.tasks[n].duration;
            count += limit.used(n, 0) != 0 ? 1 : 0;
        }
        usual_uses.push_back(count > 0 ? sum / count : 1);
        for (int period = 0; period < of.periods; ++period)
            factors.push_back(limit.base.empty() ? 0 : limit.factor[period]);
    }
    for (int n = 0; n < of.size(); ++n) {
        const Task& task = of.tasks[n];
        const auto first = static_cast<int>(uses.size());
        for (int number = 0; number < std::ssize(of.limits); ++number) {
            const Limit& limit = of.limits[number];
            if (limit.place != Limit::Place::mine) continue;
            const Use use{number * of.periods, limit.use[n] / task.duration,
                          limit.base.empty() ? 0 : limit.base[n] / task.duration};
            if (use.amount != 0 || use.base != 0) uses.push_back(use);
        }
        jobs.push_back({.earliest = task.earliest,
                        .latest = std::min(task.latest, of.periods - task.duration),
                        .duration = task.duration,
                        .first_use = first,
                        .last_use = static_cast<int>(uses.size()),
                        .is_a_cost = task.value < 0,
                        .is_mandatory = task.is_mandatory,
                        .ore = of.stockpile ? of.mill().use[n] / task.duration : 0});
    }
}

double TaskLoads::shortfall_of(const WholeMine& whole) const {
    double sum = 0;
    whole.for_each_load([&](int row, double load) {
        const int limit = row / programme.periods;
        if (const double over = load - programme.most(row) - tolerances[limit] / 2; over > 0)
            sum += for_each_broken_row + over / usual_uses[limit];
    });
    return sum;
}

StockpileRoom::StockpileRoom(const Programme& programme) {
    if (!programme.stockpile) return;
    capacity_ = &programme.limits.back();
    opening_ = programme.mill().opening_use;
    spare_ = programme.mill().most;
    for (int period = 0; period < programme.periods; ++period)
        held_.push_back(std::max(0.0, held_before(period) - spare_[period]));
}

// After a task's last period, the stockpile is as it was from the first period that it ends empty.
bool StockpileRoom::has_room_for(const Job& job, int start) const {
    constexpr double rounding = 1e-11;  // as a share of the task's tonnes
    double held = held_before(start);
    for (int period = start; period < std::ssize(held_); ++period) {
        const bool is_mining = period < start + job.duration;
        held = std::max(0.0, held + (is_mining ? job.ore : 0) - spare_[period]);
        if (held > capacity_->most[period] + rounding * job.ore) return false;
        if (!is_mining && held == 0) break;
    }
    return true;
}

void StockpileRoom::add_ore(const Job& job, int start, double tonnes) {
    for (int period = start; period < std::ssize(held_); ++period) {
        const bool is_mining = period < start + job.duration;
        if (is_mining) spare_[period] -= tonnes;
        const double held = std::max(0.0, held_before(period) - spare_[period]);
        if (!is_mining && held == held_[period]) break;
        held_[period] = held;
    }
}

// Half of the tolerance is left for the rounding of the running sums.
Room::Room(const TaskLoads& loads, double overdraft)
    : loads_(&loads), stockpile_(loads.programme), heeds_stockpile_(overdraft < any_overdraft) {
    const Programme& programme = loads.programme;
    for (int number = 0; number < std::ssize(programme.limits); ++number) {
        const Limit& limit = programme.limits[number];
        for (const double most : limit.most)
            left_.push_back(limit.place == Limit::Place::mine ? most + loads.tolerances[number] / 2 : 0);
        overdrafts_.resize(left_.size(), limit.is_plain() ? 0 : overdraft * loads.usual_uses[number]);
    }
}

double Room::shortfall() const {
    double sum = 0;
    for (int row = 0; row < std::ssize(left_); ++row)
        if (left_[row] < 0)
            sum += for_each_broken_row - left_[row] / loads_->usual_uses[row / loads_->programme.periods];
    return sum;
}

}  // namespace stopewright::planning
