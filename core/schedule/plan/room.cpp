#include "core/schedule/plan/room.h"

namespace stopewright::planning {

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
                        .is_mandatory = task.is_mandatory});
    }
}

// Half of the tolerance is left for the rounding of the running sums.
Room::Room(const TaskLoads& loads, double overdraft) : loads_(&loads) {
    const Programme& programme = loads.programme;
    for (int number = 0; number < std::ssize(programme.limits); ++number) {
        const Limit& limit = programme.limits[number];
        for (const double most : limit.most) left_.push_back(most + loads.tolerances[number] / 2);
        overdrafts_.resize(left_.size(), limit.is_plain() ? 0 : overdraft * loads.usual_uses[number]);
    }
}

double Room::shortfall() const {
    constexpr double for_each_row = 0.1;  // so that even a hair over the limit counts
    double sum = 0;
    for (int row = 0; row < std::ssize(left_); ++row)
        if (left_[row] < 0) sum += for_each_row - left_[row] / loads_->usual_uses[row / loads_->programme.periods];
    return sum;
}

}  // namespace stopewright::planning
