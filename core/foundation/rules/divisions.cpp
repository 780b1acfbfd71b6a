#include "core/foundation/rules/divisions.h"

#include <cmath>

#include "core/foundation/base/input_error.h"

namespace stopewright {

std::vector<Interval> Divisions::starting_in(Interval range) const {
    constexpr double slack = 1e-6;
    std::vector<Interval> found;
    for (std::size_t n = 1; n < listed.size(); ++n)
        if (listed[n - 1] > range.low - slack && listed[n - 1] < range.high - slack)
            found.push_back({listed[n - 1], listed[n]});
    if (!listed.empty()) return found;
    if (range.length() / spacing > 1e6)
        throw InputError("levels or sections {} apart would number over a million; space them wider", spacing);
    const double start = range.low - slack + std::fmod(std::fmod(base - range.low + slack, spacing) + spacing, spacing);
    const double first = std::round((start - base) / spacing);
    for (int n = 0; start + n * spacing < range.high - slack; ++n)
        found.push_back({base + (first + n) * spacing, base + (first + n + 1) * spacing});
    return found;
}

}  // namespace stopewright
