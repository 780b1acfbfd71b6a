#include "core/foundation/rules/skins.h"

#include <set>

namespace stopewright {

double WallSkin::thickness(int zone, std::optional<double> mean) const {
    if (!mean) return by_zone[zone];
    constexpr double nudge = 1e-6;  // so that a mean half way between two steps always takes the thicker
    return std::ranges::min(steps, {}, [&](double step) { return std::abs(step - *mean - nudge); });
}

std::vector<double> WallSkin::choices() const {
    std::set<double> all(by_zone.begin(), by_zone.end());
    all.insert(steps.begin(), steps.end());
    return {all.begin(), all.end()};
}

Vec3 Skins::below(int across_axis) const {
    Vec3 skin{ends, ends, floor};
    skin[across_axis] = near_wall().choices().back();
    return skin;
}

Vec3 Skins::above(int across_axis) const {
    Vec3 skin{ends, ends, back};
    skin[across_axis] = far_wall().choices().back();
    return skin;
}

std::vector<double> steps_of(std::span<const double> thicknesses) {
    constexpr std::size_t most = 9;  // each cuts every cell that boxes are valued on once more
    std::set<double> values;
    for (const double thickness : thicknesses) {
        values.insert(std::round(thickness * 1e3) / 1e3);
        if (values.size() > most + 1) values.erase(std::next(values.begin()));  // the least and the greatest stay
    }
    if (values.size() <= most) return {values.begin(), values.end()};
    std::vector<double> steps;
    for (std::size_t n = 0; n < most; ++n)
        steps.push_back(
            std::round(1e3 * std::lerp(*values.begin(), *values.rbegin(), static_cast<double>(n) / (most - 1))) / 1e3);
    return steps;
}

}  // namespace stopewright
