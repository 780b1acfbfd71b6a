#include <cmath>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/random.h"
#include "core/methods/packing/frontier_search.h"
#include "core/methods/packing/part.h"

namespace stopewright::packing {
namespace {

// The size of a window that holds about `stopes` stopes, as near a cube of them as the part allows.
Cell window_size(const Part& part, Cell shape, double stopes, Random& random) {
    std::array<double, 3> stope{}, stretch{};
    for (int a = 0; a < 3; ++a) {
        for (const Candidate& box : part.layout) stope[a] += box.high[a] - box.low[a];
        stope[a] /= static_cast<double>(part.layout.size());
        stretch[a] = random.uniform(0.8, 1.25);
    }
    Cell size{};
    for (int tenths = 20; size != shape; ++tenths) {
        double held = 1;
        for (int a = 0; a < 3; ++a) {
            size[a] = std::min(shape[a], static_cast<int>(std::ceil(0.1 * tenths * stretch[a] * stope[a])));
            held *= size[a] / stope[a];
        }
        if (held >= stopes) break;
    }
    return size;
}

void solve_window(Part& window, const Watch& watch) {
    window.value = total_value(window.layout);
    for (int pass = 0; pass < 2; ++pass) {
        relax(window, 3, 1e-6, watch);
        window.offer(fill_greedily(window.boxes));
        if (window.is_within(1e-6)) return;
        drop_hopeless_boxes(window);
    }
    window.offer(dive(window, 0.1, watch));
    if (window.is_within(1e-6) || window.boxes.size() > 20'000) return;
    drop_hopeless_boxes(window);
    window.offer(frontier_search(window.boxes, tightened(window.boxes, window.prices), window.value, 30, watch).layout);
}

}  // namespace

void improve_in_windows(Part& part, double stopes, std::uint64_t round, const Watch& watch) {
    Random random(watch.seed, round);
    const CellBox region = bounds(part.boxes);
    const Cell shape = region.shape(), size = window_size(part, shape, stopes, random);
    Cell origin = region.low, count{1, 1, 1};
    for (int a = 0; a < 3; ++a) {
        if (size[a] == shape[a]) continue;
        origin[a] -= random.below(size[a]);
        count[a] = (region.high[a] - 1 - origin[a]) / size[a] + 1;
    }
    Grid<Part> windows(count);
    const auto window_at = [&](Cell c) -> Part& {
        return windows[{(c[0] - origin[0]) / size[0], (c[1] - origin[1]) / size[1], (c[2] - origin[2]) / size[2]}];
    };
    const auto window_around = [&](const Candidate& box) {
        Part* window = &window_at(box.box().low);
        return window == &window_at(box.box().high - Cell{1, 1, 1}) ? window : nullptr;
    };

    // Stopes that straddle two windows stay, so the windows cannot affect each other.
    Candidates layout;
    Occupancy taken(region);
    for (const Candidate& box : part.layout) {
        Part* window = window_around(box);
        (window != nullptr ? window->layout : layout).push_back(box);
        if (window == nullptr) taken.try_take(box);
    }
    for (const Candidate& box : part.boxes)
        if (Part* window = window_around(box); window != nullptr && taken.is_free(box)) window->boxes.push_back(box);
    for (const Price& price : part.prices)
        if (region.holds(price.cell)) window_at(price.cell).prices.push_back(price);
    in_parallel(windows.cells.size(), [&](std::size_t n) {
        Part& window = windows.cells[n];

        if (!window.boxes.empty() && !watch.expired()) solve_window(window, watch);
    });
    for (const Part& window : windows.cells) layout.insert(layout.end(), window.layout.begin(), window.layout.end());
    part.offer(layout);
}

}  // namespace stopewright::packing
