// What a run of cash returns. The cash of the first period is not discounted.
#pragma once

#include <optional>
#include <span>

namespace stopewright {

struct Returns {
    double cash = 0, npv = 0;

    // The yearly rate at which the NPV falls to 0, and of several the nearest to 0. None if there is no such rate, as
    // when nothing is paid out first.
    std::optional<double> rate_of_return{};

    // From the start until the running total, not discounted, is 0 or more for good. The cash of a period is taken to
    // flow evenly through it. None if the total ends below 0.
    std::optional<double> payback_years{};
};

Returns returns_of(std::span<const double> by_period, double discount_rate, int periods_a_year);

}  // namespace stopewright
