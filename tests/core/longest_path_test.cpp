// The sweep over a lattice of corners, against trying every pair of walls.
#include "core/methods/slices/bound/longest_path.h"

#include <gtest/gtest.h>

#include "core/foundation/base/random.h"

namespace stopewright::slices {
namespace {

struct Listed {
    int side = 0;
    LatticeWall wall;
    float own = 0;
};

int centre(const LatticeWall& w) { return w.flipped ? w.corners[1] + w.corners[2] : w.corners[0] + w.corners[3]; }

bool is_apart(const LatticeWall& before, const LatticeWall& after, const Apart& apart) {
    const auto within = [](int length, Window window) { return length >= window.least && length <= window.most; };
    for (int n = 0; n < 4; ++n)
        if (!within(after.corners[n] - before.corners[n], apart.corners)) return false;
    return before.flipped == after.flipped || within(centre(after) - centre(before), apart.diagonal);
}

// Boxes that wander and have gaps, with whole numbers for values, so that every sum is exact.
struct Drawn {
    explicit Drawn(Random& random) {
        const int narrowest = random.between(0, 2), widest = narrowest + random.between(0, 9),
                  pillar = random.between(1, 3);
        rules = {{{narrowest, widest}, {2 * narrowest + random.between(-1, 1), 2 * widest + random.between(-1, 1)}},
                 {{.least = pillar}, {.least = 2 * pillar + random.between(-1, 1)}},
                 {random.between(1, 4), random.between(1, 5)}};
        const int positions = random.between(4, 22);
        for (int side = 0; side < 2; ++side) {
            for (int position = 0; position < positions; ++position) {
                CellBox& box = boxes[side].emplace_back();
                if (random.uniform() < 0.2) continue;
                for (int axis = 0; axis < 3; ++axis) {
                    box.low[axis] = position + random.between(-5, 1);
                    box.high[axis] = box.low[axis] + random.between(1, axis == 2 && positions < 8 ? 20 : 5);
                }
                add_walls(random, side, position);
            }
        }
        std::ranges::stable_sort(walls, {}, [](const Listed& each) { return each.wall.corners[0]; });
    }

    void add_walls(Random& random, int side, int position) {
        for_each_cell(boxes[side][position], [&](Cell c) {
            const bool is_steep = std::max(std::abs(c[0] - position), std::abs(c[2] - c[1])) > rules.reach[0] ||
                                  std::max(std::abs(c[1] - position), std::abs(c[2] - c[0])) > rules.reach[1];
            for (const bool flipped : {false, true})
                if (!is_steep && random.uniform() < 0.8)
                    walls.push_back(
                        {side, {{position, c[0], c[1], c[2]}, flipped}, static_cast<float>(random.between(-900, 700))});
        });
    }

    BothDiagonals worth(int side, int position) const {
        BothDiagonals blocks{WallBlock(boxes[side][position], no_wall), WallBlock(boxes[side][position], no_wall)};
        for (const auto& [of_side, wall, own] : walls)
            if (of_side == side && wall.corners[0] == position)
                *blocks[wall.flipped ? 1 : 0].at(wall.corners[1], wall.corners[2], wall.corners[3]) = own;
        return blocks;
    }

    bool follows(const Listed& before, const Listed& after) const {
        return before.side != after.side &&
               is_apart(before.wall, after.wall, after.side == 0 ? rules.pillar : rules.width);
    }

    // The best run through each wall.
    std::vector<float> through() const {
        const int count = static_cast<int>(walls.size());
        std::vector<float> up_to(count), after(count);
        for (int n = 0; n < count; ++n) {
            float before = walls[n].side == 0 ? 0 : no_wall;
            for (int m = 0; m < n; ++m)
                if (follows(walls[m], walls[n])) before = std::max(before, up_to[m]);
            up_to[n] = before + walls[n].own;
        }
        for (int n = count - 1; n >= 0; --n) {
            after[n] = walls[n].side == 1 ? 0 : no_wall;
            for (int m = n + 1; m < count; ++m)
                if (follows(walls[n], walls[m])) after[n] = std::max(after[n], walls[m].own + after[m]);
            up_to[n] += after[n];
        }
        return up_to;
    }

    LatticeRules rules;
    WallBoxes boxes;
    std::vector<Listed> walls;  // by corner 0, and then near before far
};

void expect_run_is_worth(const Drawn& drawn, const std::vector<LatticeWall>& run, double value) {
    double sum = 0;
    for (std::size_t n = 0; n < run.size(); ++n) {
        const auto& [corners, flipped] = run[n];
        sum +=
            *drawn.worth(static_cast<int>(n % 2), corners[0])[flipped ? 1 : 0].at(corners[1], corners[2], corners[3]);
        EXPECT_TRUE(n == 0 || is_apart(run[n - 1], run[n], n % 2 == 0 ? drawn.rules.pillar : drawn.rules.width));
    }
    EXPECT_EQ(sum, value);
}

TEST(LongestPath, EqualsTryingEveryPairOfWallsWithBothDiagonals) {
    int with_several_stopes = 0;
    for (int seed = 0; seed < 400; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const Drawn drawn(random);
        const std::vector<float> through = drawn.through();
        float best = 0;
        for (const float value : through) best = std::max(best, value);

        LongestPath path(drawn.rules, drawn.boxes, [&](int side, int position) { return drawn.worth(side, position); });
        ASSERT_EQ(path.solve(true, {}), best);
        expect_run_is_worth(drawn, path.best_run(), best);
        with_several_stopes += path.best_run().size() > 2 ? 1 : 0;

        const std::array values{best - 0.5, best - 150.5, best - 600.5};
        const std::vector<WallBoxes> found = path.walls_above(values, {});
        for (std::size_t floor = 0; floor < values.size(); ++floor) {
            WallBoxes expected{std::vector<CellBox>(drawn.boxes[0].size()),
                               std::vector<CellBox>(drawn.boxes[0].size())};
            for (std::size_t n = 0; n < through.size(); ++n) {
                const auto [position, first, second, third] = drawn.walls[n].wall.corners;
                CellBox& box = expected[drawn.walls[n].side][position];
                if (through[n] > values[floor])
                    box = hull(box, {{first, second, third}, {first + 1, second + 1, third + 1}});
            }
            for (int side = 0; side < 2; ++side) {
                for (std::size_t position = 0; position < expected[side].size(); ++position) {
                    const CellBox &ours = found[floor][side][position], &theirs = expected[side][position];
                    ASSERT_TRUE(theirs.empty() ? ours.empty() : ours.low == theirs.low && ours.high == theirs.high);
                }
            }
        }
    }
    EXPECT_GT(with_several_stopes, 150);
}

}  // namespace
}  // namespace stopewright::slices
