#include "core/accounts/returns.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stopewright {
namespace {

double present_value(std::span<const double> by_period, double yearly_rate, int periods_a_year) {
    const double discount = std::pow(1 + yearly_rate, -1.0 / periods_a_year);
    double sum = 0;
    for (std::size_t period = 0; period < by_period.size(); ++period)
        sum += by_period[period] * std::pow(discount, period);
    return sum;
}

// Steps away from a rate of 0 until the NPV changes its sign, and then halves that step.
std::optional<double> rate_of_return(std::span<const double> by_period, int periods_a_year) {
    constexpr double growth = 1.02;  // of 1 + the rate, in a step
    constexpr int most_steps_up = 600, most_steps_down = 150, halvings = 60;
    const auto first = std::ranges::find_if(by_period, [](double cash) { return cash != 0; });
    if (first == by_period.end() || *first > 0) return std::nullopt;

    const auto gains_at = [&](double rate) { return present_value(by_period, rate, periods_a_year) > 0; };
    const bool is_above_zero = gains_at(0);
    double near = 0;
    for (int step = 1; step <= (is_above_zero ? most_steps_up : most_steps_down); ++step) {
        double far = std::pow(growth, is_above_zero ? step : -step) - 1;
        if (gains_at(far) == is_above_zero) {
            near = far;
            continue;
        }
        for (int n = 0; n < halvings; ++n) {
            const double middle = (near + far) / 2;
            (gains_at(middle) == is_above_zero ? near : far) = middle;
        }
        return near;
    }
    return std::nullopt;
}

std::optional<double> payback_periods(std::span<const double> by_period) {
    double total = 0, paid_back_at = 0;
    for (int period = 0; period < std::ssize(by_period); ++period) {
        const double before = total;
        total += by_period[period];
        if (before < 0 && total >= 0) paid_back_at = period - before / by_period[period];
    }
    return total >= 0 ? std::optional(paid_back_at) : std::nullopt;
}

}  // namespace

Returns returns_of(std::span<const double> by_period, double discount_rate, int periods_a_year) {
    Returns returns{.cash = std::accumulate(by_period.begin(), by_period.end(), 0.0),
                    .npv = present_value(by_period, discount_rate, periods_a_year),
                    .rate_of_return = rate_of_return(by_period, periods_a_year)};
    if (const std::optional<double> periods = payback_periods(by_period))
        returns.payback_years = *periods / periods_a_year;
    return returns;
}

}  // namespace stopewright
