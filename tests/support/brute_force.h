#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/foundation/geometry/grid.h"
#include "core/foundation/geometry/vec3.h"

namespace stopewright::test {

struct Option {
    Box box;
    double value = 0;
};

// The best total of options of which any two are `pillar` apart along some axis, by trying every set.
inline double best_layout(std::span<const Option> options, Vec3 pillar) {
    if (options.empty()) return 0;
    const Option& first = options[0];
    const std::span<const Option> rest = options.subspan(1);
    std::vector<Option> compatible;
    for (const Option& other : rest) {
        bool apart = false;
        for (int a = 0; a < 3; ++a)
            apart = apart || std::max(other.box.low[a] - first.box.high[a], first.box.low[a] - other.box.high[a]) >
                                 pillar[a] - 1e-9;
        if (apart) compatible.push_back(other);
    }
    const double with = first.value + best_layout(compatible, pillar);
    return compatible.size() == rest.size() ? with : std::max(with, best_layout(rest, pillar));
}

// Every box of unit cells within `shape` whose size is from `min` to `max`.
inline std::vector<Box> all_boxes(Cell shape, Cell min, Cell max) {
    const auto point = [](Cell c) { return Vec3{1.0 * c[0], 1.0 * c[1], 1.0 * c[2]}; };
    std::vector<Box> boxes;
    for_each_cell({{}, shape}, [&](Cell low) {
        for_each_cell({low + min, low + max + Cell{1, 1, 1}}, [&](Cell high) {
            if (high[0] <= shape[0] && high[1] <= shape[1] && high[2] <= shape[2])
                boxes.push_back({point(low), point(high)});
        });
    });
    return boxes;
}

// The integral over a box of a quantity that is constant in each unit cell.
inline double integral(const Box& box, Cell shape, const std::function<double(Cell)>& per_volume) {
    double sum = 0;
    for_each_cell({{}, shape}, [&](Cell c) {
        const Vec3 low{1.0 * c[0], 1.0 * c[1], 1.0 * c[2]};
        sum += common(box, {low, low + Vec3{1, 1, 1}}).volume() * per_volume(c);
    });
    return sum;
}

}  // namespace stopewright::test
