#include "core/methods/slices/bound/margins.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/foundation/base/wide_vectors.h"

namespace stopewright::slices {

// Across a whole ray, depth is the sum of two even spreads. It strays less over any convex part of a quarter of one.
void allow_for_slope(std::vector<double>& sums, std::array<double, 2> spreads) {
    constexpr double least = 0.01;  // which keeps the formula from dividing by 0
    const double along = std::max(least, spreads[0]), up = std::max(least, spreads[1]), half = (along + up) / 2;
    const auto cubed = [](double length) { return length > 0 ? length * length * length : 0; };
    const int count = static_cast<int>(sums.size()), reach = static_cast<int>(std::ceil(half)) - 1;
    std::vector<double> bends(count);
    with_widest_vectors([&] {
        for (int n = 1; n + 1 < count; ++n) bends[n] = std::max(0.0, sums[n - 1] - 2 * sums[n] + sums[n + 1]);
        for (int away = -reach; away <= reach; ++away) {
            const double past = half - std::abs(away);
            const double share = (cubed(past) - cubed(past - along) - cubed(past - up)) / (6 * along * up);
            for (int n = std::max(0, -away); n < std::min(count, count - away); ++n) sums[n] += share * bends[n + away];
        }
    });
}

// At a distance from the wall's median depth, it has no more of a cell on its lesser side than an even slope would.
void allow_for_mixing(std::vector<double>& sums, std::span<const Uneven> cells, double spread, double reach) {
    const int count = static_cast<int>(cells.size()), around = static_cast<int>(std::ceil(reach));
    const auto share_beyond = [&](double distance) {
        return std::pow(std::max(0.0, spread / 2 - distance), 2) / (2 * spread);
    };
    std::vector<double> shares;  // of each cell in turn after that which holds the median
    for (int away = 0; away < spread / 2; ++away) shares.push_back(share_beyond(away) - share_beyond(away + 1));
    std::vector<double> with_median_in(count), most(count + 1);
    for (int n = 0; n < count; ++n) {
        const double whole = cells[n].most();
        if (whole == 0) continue;
        with_median_in[n] += whole;
        for (int away = 1; away <= std::ssize(shares); ++away) {
            if (n >= away) with_median_in[n - away] += std::min(whole, shares[away - 1] * cells[n].above);
            if (n + away < count) with_median_in[n + away] += std::min(whole, shares[away - 1] * cells[n].below);
        }
    }
    with_widest_vectors([&] {
        for (int on = -around; on <= around + 1; ++on)
            for (int n = std::max(0, -on); n < std::min(count, count + 1 - on); ++n)
                most[n + on] = std::max(most[n + on], with_median_in[n]);
        for (int n = 0; n <= count; ++n) sums[n] += most[n];
    });
}

// The worst that a depth can do is to lie at just two places. So the ends of every chord of up to a pitch are raised
// until it clears the sum.
void allow_for_rounding(std::vector<double>& sums, Raising raising) {
    const int count = static_cast<int>(sums.size());
    const double over_peak =
        raising == Raising::evenly ? 1 : 0.3;  // the share of the chord's sag that an end may pass it by
    std::vector<double> raised(count), at_start(count), at_end(count);
    const auto raise_by = [&](const std::vector<double>& needed, int starts, int away) {
        for (int n = 0; n < starts; ++n) raised[n + away] = std::max(raised[n + away], needed[n]);
    };
    const auto apply = [&] {
        for (int n = 0; n < count; ++n) sums[n] += std::exchange(raised[n], 0);
    };
    with_widest_vectors([&] {
        for (int length = 2; length <= nodes_in_pitch; ++length) {
            for (int within = 1; within < length; ++within) {
                const double share = 1.0 * within / length, lever = share / (1 - share), inverse_lever = 1 / lever;
                for (int n = 0; n + length < count; ++n) {
                    const double start = sums[n], middle = sums[n + within], end = sums[n + length];
                    const double sag = std::max(0.0, middle - start - (end - start) * share);
                    const double ceiling = std::max(middle, std::max(start, end)) + over_peak * sag;
                    // What the higher end may not take goes to the lower.
                    const double shed = std::max(0.0, std::max(start, end) + sag - ceiling);
                    at_start[n] = sag + shed * (end > start ? lever : -1);
                    at_end[n] = sag + shed * (end > start ? -1 : inverse_lever);
                }
                raise_by(at_start, count - length, 0);
                raise_by(at_end, count - length, length);
            }
        }
        apply();
        // A whole pitch may also end between nodes. It sags there by a quarter of the change in slope, over its length.
        constexpr int pitch = nodes_in_pitch;
        for (int n = 0; n + pitch + 1 < count; ++n)
            at_start[n] = (sums[n + 1] - sums[n] - sums[n + pitch + 1] + sums[n + pitch]) / (4 * pitch);
        for (const int away : {0, 1, pitch, pitch + 1}) raise_by(at_start, count - pitch - 1, away);
        apply();
    });
}

}  // namespace stopewright::slices
