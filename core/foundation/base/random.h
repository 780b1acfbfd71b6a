#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <random>

namespace stopewright {

// The standard fixes the engine's output but not the distributions', so these are spelled out: a seed then
// gives the same layout with every compiler.
class Random {
public:
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : engine_(seed * 0x9E3779B97F4A7C15U + stream) {}

    double uniform(double low = 0, double high = 1) {
        return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
    }
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return radius * std::cos(2 * std::numbers::pi * uniform());
    }
    int below(std::size_t count) { return static_cast<int>(engine_() % count); }
    int between(int low, int high) { return low + below(high - low + 1); }

private:
    std::mt19937_64 engine_;
};

}  // namespace stopewright
