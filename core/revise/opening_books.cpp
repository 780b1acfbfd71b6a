#include "core/revise/opening_books.h"

#include <algorithm>
#include <cmath>

namespace stopewright::revising {
namespace {

// Of the ore that is mined in the period of `day`, the share that is mined before that day. None if there is no ore.
std::optional<double> share_mined_by(double day, const EarlierSchedule& schedule) {
    const double period_start = std::floor(day / schedule.period_days()) * schedule.period_days();
    const auto mined_until = [&](double end) {
        double tonnes = 0;
        for (const EarlierWork& work : schedule.work) {
            const double days = std::min(end, work.end_day) - std::max(period_start, work.start_day);
            if (days > 0) tonnes += work.ore_tonnes * days / (work.end_day - work.start_day);
        }
        return tonnes;
    };
    const double whole = mined_until(period_start + schedule.period_days());
    return whole > 0 ? std::optional(mined_until(day) / whole) : std::nullopt;
}

CarriedForward between(CarriedForward start, const CarriedForward& end, double share_of_time, double share_of_stock) {
    start.tax_losses = std::lerp(start.tax_losses, end.tax_losses, share_of_time);
    start.tonnes = std::lerp(start.tonnes, end.tonnes, share_of_stock);
    start.volume = std::lerp(start.volume, end.volume, share_of_stock);
    start.revenue = std::lerp(start.revenue, end.revenue, share_of_stock);
    for (auto& [field, graded] : start.graded) graded *= 1 - share_of_stock;
    for (const auto& [field, graded] : end.graded) start.graded[field] += graded * share_of_stock;
    return start;
}

// Within a period, a stockpile grows as the period's ore is mined, and is drawn down evenly. So are the tax losses.
CarriedForward books_on(double day, const History& history) {
    constexpr double rounding = 1e-9;  // of a period
    const EarlierSchedule& schedule = history.schedule.value();
    const double periods = day / schedule.period_days();
    const auto passed = static_cast<std::size_t>(periods + rounding);
    if (passed >= schedule.carried.size()) return schedule.carried.back();

    CarriedForward start =
        passed > 0 ? schedule.carried[passed - 1] : history.brought_forward.value_or(CarriedForward());
    const CarriedForward& end = schedule.carried[passed];
    const double share_of_time = periods - static_cast<double>(passed);
    if (share_of_time < rounding) return start;
    const bool is_growing = end.tonnes > start.tonnes;
    const double share_of_stock = is_growing ? share_mined_by(day, schedule).value_or(share_of_time) : share_of_time;
    return between(std::move(start), end, share_of_time, share_of_stock);
}

}  // namespace

void bring_books_forward(double day, History& history) {
    EarlierSchedule& schedule = history.schedule.value();
    if (schedule.carried.empty()) return;
    std::vector<CarriedForward> from_then_on;
    for (std::size_t period = 1; period <= schedule.carried.size(); ++period)
        from_then_on.push_back(books_on(day + static_cast<double>(period) * schedule.period_days(), history));
    history.brought_forward = books_on(day, history);
    schedule.carried = std::move(from_then_on);
}

}  // namespace stopewright::revising
