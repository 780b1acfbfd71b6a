#include "core/methods/slices/bound/longest_path.h"

#include <algorithm>

#include "core/foundation/base/wide_vectors.h"
#include "core/methods/slices/bound/sweep.h"

namespace stopewright::slices {
namespace {

// Calls `extend(side, position, runs)` for each box in turn, with the best run before each of its walls, which it must
// turn into the best that ends with that wall. Returns false if the watch expires.
template <class Extend>
bool sweep(const LatticeRules& rules, const WallBoxes& boxes, const Watch& watch, Extend&& extend) {
    AcrossPillars pillars(rules, boxes[0]);
    AcrossStopes stopes(rules.width, boxes[1]);
    for (int position = 0; position < std::ssize(boxes[0]); ++position) {
        if (watch.expired()) return false;
        if (!boxes[0][position].empty()) {
            BothDiagonals runs = pillars.best_behind(position);
            extend(0, position, runs);
            stopes.add(position, std::move(runs));
        }
        if (!boxes[1][position].empty()) {
            BothDiagonals runs = stopes.best_behind(position);
            extend(1, position, runs);
            pillars.add(position, std::move(runs));
        }
    }
    return true;
}

float greatest_of(const float* numbers, std::size_t count) {
    float most = no_wall;
#pragma omp simd reduction(max : most)
    for (std::size_t n = 0; n < count; ++n) most = numbers[n] > most ? numbers[n] : most;
    return most;
}

// The greatest number at each place along each axis.
std::array<std::vector<float>, 3> profiles_of(const WallBlock& block) {
    std::array<std::vector<float>, 3> most;
    for (int axis = 0; axis < 3; ++axis) most[axis].assign(block.length(axis), no_wall);
    const int row = block.length(2), layer = block.length(1) * row;
    std::vector<float> over_first(layer, no_wall);
    with_widest_vectors([&] {
        for (int first = 0; first < block.length(0); ++first) {
            const float* numbers = block.data() + std::ptrdiff_t{first} * layer;
            most[0][first] = greatest_of(numbers, layer);
            write_greater(over_first.data(), over_first.data(), numbers, layer);
        }
        for (int second = 0; second < block.length(1); ++second) {
            most[1][second] = greatest_of(&over_first[second * row], row);
            write_greater(most[2].data(), most[2].data(), &over_first[second * row], row);
        }
    });
    return most;
}

// The least box that holds the walls above `floor`.
CellBox box_above(CellBox box, const std::array<std::vector<float>, 3>& profiles, double floor) {
    const auto is_above = [&](float value) { return value > floor; };
    for (int axis = 0; axis < 3; ++axis) {
        const std::vector<float>& most = profiles[axis];
        box.low[axis] += static_cast<int>(std::find_if(most.begin(), most.end(), is_above) - most.begin());
        box.high[axis] -= static_cast<int>(std::find_if(most.rbegin(), most.rend(), is_above) - most.rbegin());
    }
    return box;
}

int diagonal_sum(const LatticeWall& wall) {
    return wall.flipped ? wall.corners[1] + wall.corners[2] : wall.corners[0] + wall.corners[3];
}

}  // namespace

std::optional<double> LongestPath::solve(bool keep, const Watch& watch) {
    for (std::vector<BothDiagonals>& side : ending_) side = std::vector<BothDiagonals>(keep ? boxes_[0].size() : 0);
    float best = 0;
    last_position_ = -1;
    const bool is_done = sweep(rules_, boxes_, watch, [&](int side, int position, BothDiagonals& runs) {
        const BothDiagonals own = worth_(side, position);
        for (int diagonal = 0; diagonal < 2; ++diagonal) {
            runs[diagonal].add(own[diagonal]);
            if (keep) ending_[side][position][diagonal] = runs[diagonal].copy();
            float most = no_wall;
            if (side == 1)
                with_widest_vectors([&] { most = greatest_of(runs[diagonal].data(), runs[diagonal].size()); });
            if (most > best) std::tie(best, last_position_) = std::pair(most, position);
        }
    });
    return is_done ? std::optional<double>(best) : std::nullopt;
}

LongestPath::Step LongestPath::best_behind(int side, const LatticeWall& wall) const {
    const Apart& apart = side == 0 ? rules_.pillar : rules_.width;
    const auto [least, most] = apart.corners;
    const Cell corners{wall.corners[1], wall.corners[2], wall.corners[3]};
    const CellBox within{corners - Cell{most, most, most}, corners - Cell{least - 1, least - 1, least - 1}};
    Step best{{}, side == 0 ? 0 : no_wall};
    for (int position = wall.corners[0] - least; position >= std::max(0, wall.corners[0] - most); --position) {
        for (const bool flipped : {false, true}) {
            const WallBlock& block = ending_[1 - side][position][flipped ? 1 : 0];
            const CellBox box = common(block.box(), within);
            if (box.empty()) continue;
            for_each_cell({box.low, moved(box.high, 2, box.low[2] + 1 - box.high[2])}, [&](Cell c) {
                const float* row = block.at(c[0], c[1], c[2]);
                if (greatest_of(row, box.shape()[2]) <= best.value) return;
                for (int n = 0; n < box.shape()[2]; ++n) {
                    const LatticeWall other{{position, c[0], c[1], c[2] + n}, flipped};
                    const int centre = diagonal_sum(wall) - diagonal_sum(other);
                    const bool clears =
                        flipped == wall.flipped || (centre >= apart.diagonal.least && centre <= apart.diagonal.most);
                    if (clears && row[n] > best.value) best = {other, row[n]};
                }
            });
        }
    }
    return best;
}

std::vector<LatticeWall> LongestPath::best_run() const {
    if (last_position_ < 0) return {};
    Step step;
    for (const bool flipped : {false, true}) {
        const WallBlock& block = ending_[1][last_position_][flipped ? 1 : 0];
        for_each_cell(block.box(), [&](Cell c) {
            if (const float value = *block.at(c[0], c[1], c[2]); value > step.value)
                step = {{{last_position_, c[0], c[1], c[2]}, flipped}, value};
        });
    }
    std::vector<LatticeWall> run;
    while (step.value > 0) {
        run.push_back(step.wall);
        run.push_back(best_behind(1, step.wall).wall);
        step = best_behind(0, run.back());
    }
    std::ranges::reverse(run);
    return run;
}

// The best run from each wall on is the same sweep through the tube's mirror image.
std::vector<WallBoxes> LongestPath::walls_above(std::span<const double> values, const Watch& watch) const {
    const int last = static_cast<int>(boxes_[0].size()) - 1;
    const Cell shift{last, last, last};
    WallBoxes image;
    std::vector above(values.size(), WallBoxes{std::vector<CellBox>(last + 1), std::vector<CellBox>(last + 1)});
    for (int side = 0; side < 2; ++side) {
        for (int position = last; position >= 0; --position) {
            const CellBox box = mirrored(boxes_[1 - side][position]);
            image[side].push_back({box.low + shift, box.high + shift});
        }
    }
    const auto reflect = [&](WallBlock& block) {
        block.mirror();
        block.move_by(last);
    };
    const bool is_done = sweep(rules_, image, watch, [&](int image_side, int image_position, BothDiagonals& runs) {
        const int side = 1 - image_side, position = last - image_position;
        BothDiagonals own = worth_(side, position);
        for (int diagonal = 0; diagonal < 2; ++diagonal) {
            WallBlock through = runs[diagonal].copy();
            reflect(through);
            through.add(ending_[side][position][diagonal]);
            const auto profiles = profiles_of(through);
            for (std::size_t n = 0; n < values.size(); ++n) {
                CellBox& box = above[n][side][position];
                box = hull(box, box_above(through.box(), profiles, values[n]));
            }
            reflect(own[diagonal]);
            runs[diagonal].add(own[diagonal]);
        }
    });
    if (!is_done) above.clear();
    return above;
}

}  // namespace stopewright::slices
