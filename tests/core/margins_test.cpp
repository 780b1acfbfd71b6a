// Each margin of the lattice bound by itself. Together, the slack of one would hide a fault in another.
#include "core/methods/slices/bound/margins.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/foundation/base/random.h"

namespace stopewright::slices {
namespace {

constexpr int cells = 60;

// For each cell, in runs of any length.
std::vector<double> any_rock(Random& random) {
    std::vector<double> rock{random.uniform(-3, 10)};
    const double changes = random.uniform(0.05, 1);
    while (rock.size() < cells) rock.push_back(random.uniform() < changes ? random.uniform(-3, 10) : rock.back());
    return rock;
}

std::vector<double> sums_of(const std::vector<double>& rock) {
    std::vector<double> sums{0};
    for (const double each : rock) sums.push_back(sums.back() + each);
    return sums;
}

double at(const std::vector<double>& sums, double depth) {
    const auto node = static_cast<std::size_t>(depth);
    return std::lerp(sums[node], sums[node + 1], depth - std::floor(depth));
}

TEST(Margins, RoundingToTwoDepthsAPitchApartLosesNothing) {
    Random random(1);
    for (int trial = 0; trial < 300; ++trial) {
        const std::vector<double> plain = sums_of(any_rock(random));
        std::vector<double> raised = plain;
        allow_for_rounding(raised, trial % 2 == 0 ? Raising::evenly : Raising::keeping_peaks_low);
        for (int n = 0; n < 500; ++n) {
            const double start = random.uniform(10, 40), length = nodes_in_pitch * std::min(1.0, random.uniform(0, 3));
            const double depth = std::clamp(std::round(start + random.uniform(0, length)), start, start + length);
            ASSERT_GE(std::lerp(at(raised, start), at(raised, start + length), (depth - start) / length),
                      at(plain, depth) - 1e-9);
        }
    }
}

TEST(Margins, ReadingASlopingWallAtItsCentroidLosesNothing) {
    Random random(2);
    for (int trial = 0; trial < 1000; ++trial) {
        const std::vector<double> plain = sums_of(any_rock(random));
        const std::array spreads{random.uniform(0, 8), random.uniform(0, 8)};
        std::vector<double> raised = plain;
        allow_for_slope(raised, spreads);
        // A whole ray, or part of a quarter of one.
        const double side = trial % 2 == 0 ? 1 : 0.5, cut = trial % 2 == 0 ? 2 : random.uniform(0.2, 1),
                     start = random.uniform(20, 30);
        double depths = 0, rock = 0, points = 0;
        for (int n = 0; n < 1600; ++n) {
            const double u = side * (n % 40 + 0.5) / 40, v = side * (std::floor(n / 40.0) + 0.5) / 40;
            if (u + v > cut) continue;
            const double depth = start + spreads[0] * u + spreads[1] * v;
            depths += depth;
            rock += at(plain, depth);
            ++points;
        }
        ASSERT_GE(at(raised, depths / points), rock / points - 1e-9);
    }
}

TEST(Margins, ReadingTheMeanOfRockThatVariesAcrossARayLosesNothing) {
    Random random(3);
    for (int trial = 0; trial < 2000; ++trial) {
        // Two kinds of rock, one above the other, and a wall that may fold.
        const std::array rock{any_rock(random), any_rock(random)};
        const std::array sums{sums_of(rock[0]), sums_of(rock[1])};
        const double lower = random.between(1, 99) / 100.0, spread = random.uniform(0.5, 8),
                     fold = random.uniform(-1, 2), start = random.uniform(20, 30);
        std::vector<double> mean(cells), margin(cells + 1);
        std::vector<Uneven> uneven(cells);
        for (int n = 0; n < cells; ++n) {
            mean[n] = std::lerp(rock[1][n], rock[0][n], lower);
            uneven[n] = {std::max(rock[0][n], rock[1][n]) - mean[n], mean[n] - std::min(rock[0][n], rock[1][n])};
        }
        allow_for_mixing(margin, uneven, spread, spread);
        const std::vector<double> mean_sums = sums_of(mean);
        const auto depth = [&](double v) { return start + spread * std::abs(v - fold); };
        double lost = 0;
        for (int n = 0; n < 400; ++n) {
            const double v = (n + 0.5) / 400;
            lost += (at(sums[v < lower ? 0 : 1], depth(v)) - at(mean_sums, depth(v))) / 400;
        }
        ASSERT_GE(at(margin, depth(random.uniform())), lost - 1e-9);
    }
}

}  // namespace
}  // namespace stopewright::slices
