#include "core/foundation/rules/divisions.h"

#include <cmath>
#include <numeric>

#include "core/foundation/base/input_error.h"

namespace stopewright {

std::vector<Interval> Divisions::starting_in(Interval range) const {
    constexpr double slack = 1e-6;
    std::vector<Interval> found;
    for (std::size_t n = 1; n < listed.size(); ++n)
        if (listed[n - 1] > range.low - slack && listed[n - 1] < range.high - slack)
            found.push_back({listed[n - 1], listed[n]});
    if (!listed.empty()) return found;
    if (are_placed() && range.length() / spacing * static_cast<double>(lengths.size()) > 1e5)
        throw InputError(
            "stopes: {} lengths that start every {:g} are too many levels or sections to choose among; use a larger "
            "step, and a min that is a multiple of it",
            lengths.size(), spacing);
    if (range.length() / spacing > 1e6)
        throw InputError("levels or sections {} apart would number over a million; space them wider", spacing);
    const double start = range.low - slack + std::fmod(std::fmod(base - range.low + slack, spacing) + spacing, spacing);
    const double first = std::round((start - base) / spacing);
    for (int n = 0; start + n * spacing < range.high - slack; ++n) {
        const auto plane = [&](double further) { return base + (first + n + further) * spacing; };
        if (!are_placed()) found.push_back({plane(0), plane(1)});
        for (const double length : lengths) found.push_back({plane(0), plane(std::round(length / spacing))});
    }
    return found;
}

std::pair<long, long> Divisions::even_set_of(Interval division) const {
    if (!are_placed()) return {};
    const long length = std::max(1L, std::lround(division.length() / spacing));
    return {(std::lround((division.low - base) / spacing) % length + length) % length, -length};
}

Divisions placed_divisions(double least, double most, double step, double base) {
    const long long first = std::llround(1e3 * least), each = std::llround(1e3 * step);
    Divisions divisions{static_cast<double>(std::gcd(first, each)) / 1e3, base, {}};
    for (long long length = first; length <= std::llround(1e3 * most); length += each)
        divisions.lengths.push_back(static_cast<double>(length) / 1e3);
    return divisions;
}

}  // namespace stopewright
