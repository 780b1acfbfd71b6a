// Limits on one number of a problem. Each test is written so that NaN fails it, and passes what is not given.
#pragma once

#include "core/foundation/base/input_error.h"
#include "core/foundation/geometry/axes.h"

namespace stopewright::validating {

using Maybe = std::optional<double>;

inline void finite(const std::string& key, Maybe value) {
    if (value && !std::isfinite(*value)) refuse(key, "{} is not a number; give one", *value);
}
inline void finite(const std::string& key, WorldPoint point) {
    finite(key, point.east + point.north + point.elevation);
}

inline void within(const std::string& key, Maybe value, double least, double most = infinity) {
    finite(key, value);
    if (value && *value < least) refuse(key, "this must be at least {:g}, and is {}", least, *value);
    if (value && *value > most) refuse(key, "this must be at most {:g}, and is {}", most, *value);
}

inline void positive(const std::string& key, Maybe value, double most = infinity) {
    if (value && !(*value > 0)) refuse(key, "this must be more than 0, and is {}", *value);
    within(key, value, 0, most);
}

// A small cost for each tonne, beside the `main_costs` of mining and processing one. Those are 0 if they are not known.
inline void cost_of_a_tonne(const std::string& key, double cost, double main_costs) {
    constexpr double most_times_the_main_costs = 10;
    within(key, cost, 0);
    if (main_costs > 0 && cost > most_times_the_main_costs * main_costs)
        refuse(key,
               "this is for one tonne, and {:.10g} is over ten times the cost of mining and processing it; if that is "
               "a sum for a year, divide it by the year's tonnes",
               cost);
}

}  // namespace stopewright::validating
