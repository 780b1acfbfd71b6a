#include "core/foundation/rules/grading.h"

namespace stopewright {

double Profile::at(double place) const {
    const auto after = std::ranges::upper_bound(points, place, {}, [](const auto& point) { return point[0]; });
    if (after == points.begin()) return points.front()[1];
    if (after == points.end()) return points.back()[1];
    const auto [from, low] = *std::prev(after);
    const auto [to, high] = *after;
    return std::lerp(low, high, (place - from) / (to - from));
}

Grading::Scale Grading::scale_at(double along, bool is_inverse) const {
    Scale scale;
    for (std::size_t n = 0; n < floors.size(); ++n) {
        const double real = floors[n].at(along), from = is_inverse ? real : named[n],
                     shift = is_inverse ? named[n] - real : real - named[n];
        scale.shift.points.insert(scale.shift.points.end(), {{from - pillar, shift}, {from, shift}});
    }
    return scale;
}

}  // namespace stopewright
