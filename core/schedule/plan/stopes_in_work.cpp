#include "core/schedule/plan/stopes_in_work.h"

namespace stopewright::planning {
namespace {

constexpr double same_moment = 1e-7;  // in days; one stope often starts just as another ends

}  // namespace

StopesInWork::StopesInWork(std::span<const int> most, double period_days)
    : most_(most), period_days_(period_days), by_period_(most.size()) {}

double StopesInWork::end_of_crowding_on(double day) const {
    const double moment = day + same_moment;
    const int period = period_of(moment);
    int in_work = 0;
    double first_end = std::max(moment, (period + 1) * period_days_);  // when the limit may rise
    for (const Days& other : by_period_[period]) {
        if (other.start > moment || other.end <= moment) continue;
        ++in_work;
        first_end = std::min(first_end, other.end);
    }
    return in_work < most_[period] ? 0 : first_end;
}

// The number in work only rises when a stope starts, so only those days need be looked at.
double StopesInWork::end_of_crowding(Days stope) const {
    if (const double until = end_of_crowding_on(stope.start); until > 0) return until;
    for (int period = period_of(stope.start); period <= period_of(stope.end); ++period) {
        for (const Days& other : by_period_[period]) {
            if (other.start <= stope.start || other.start >= stope.end - same_moment) continue;
            if (const double until = end_of_crowding_on(other.start); until > 0) return until;
        }
    }
    return 0;
}

void StopesInWork::add(Days stope) {
    for (int period = period_of(stope.start); period <= period_of(stope.end); ++period)
        by_period_[period].push_back(stope);
}

void StopesInWork::remove_last(Days stope) {
    for (int period = period_of(stope.start); period <= period_of(stope.end); ++period) by_period_[period].pop_back();
}

}  // namespace stopewright::planning
