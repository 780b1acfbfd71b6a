#include <map>

#include "support/brute_force.h"
#include "support/methods.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

using Boundary = Methods;

TEST_F(Boundary, RowBoundaryEqualsBruteForce) {
    for (int seed = 0; seed < 30; ++seed) {
        const Grid<double> value = write_random_model({9, 2, 2}, seed);
        write_job({1, 1, 1}, "method: boundary");
        std::map<std::pair<double, double>, double> best;
        for (const Box& run : all_boxes(value.shape, {1, 1, 1}, {9, 1, 1}))
            best[{run.low.y, run.low.z}] =
                std::max(best[{run.low.y, run.low.z}], integral(run, value.shape, [&](Cell c) { return value[c]; }));
        double total = 0;
        for (const auto& row : best) total += row.second;
        EXPECT_NEAR(solve().number("/value"), total, 1e-9) << "seed " << seed;
    }
}

TEST_F(Boundary, TroughAndEndWallsAreTheBestOfAllChoicesAndKeepTheirAngles) {
    const Cell shape{6, 3, 2};
    for (int seed = 0; seed < 4; ++seed) {
        Random random(seed);
        Grid<double> value(shape);
        for_each_cell(value.all(), [&](Cell c) {
            value[c] = c[0] % 5 == 0 && c[1] == 1 ? 20 : c[0] == 2 ? 9 : random.uniform(-9, 6);
        });
        write_model(shape, {1, 1, 1}, [&](Cell c) { return value[c]; });
        write_job({1, 1, 1},
                  "method: boundary, stope_block: [6, 3, 2], trough_angle: {min: 50, max: 70, step: 20}, wall_angle: "
                  "{min: 60, max: 120, step: 60}");
        const double ours = solve().number("/value");
        // Every choice as a number in mixed radix, valued on thin slabs.
        double best = 0;
        for (int code = 0; code < 7 * 7 * 16 * 4; ++code) {
            const int start = code % 7, end = code / 7 % 7, angles = code / 49 % 16;
            const auto [near, trough, far] =
                std::array<Cell, 4>{{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}}[code / 784];
            const auto inset = [&](int bit, double z) {
                return ((angles & bit) != 0 ? z : 2 - z) / std::tan(radians(60));
            };
            const auto spread = [&](int bit, double z) { return z / std::tan(radians((angles & bit) != 0 ? 50 : 70)); };
            if (end - start < std::max(inset(1, 0) + inset(2, 0), inset(1, 2) + inset(2, 2)) + 0.06) continue;
            double sum = 0;
            for (int slab = 0; slab < 40; ++slab) {
                const double z = (slab + 0.5) / 20;
                sum += integral({{start + inset(1, z), std::max<double>(near, trough - spread(4, z)), z - 0.025},
                                 {end - inset(2, z), std::min<double>(far, trough + spread(8, z)), z + 0.025}},
                                shape, [&](Cell c) { return value[c]; });
            }
            best = std::max(best, sum);
        }
        EXPECT_NEAR(ours, best, 0.02) << "seed " << seed;
        const Solid solid = solids_in(read("out/stopes.obj")).at(0);
        EXPECT_TRUE(solid.is_manifold());
        for (const auto& face : solid.faces) {
            const Vec3 n = unit_normal(face);
            const double angle = std::round(degrees(std::acos(-n.z)) * 100) / 100;
            EXPECT_TRUE(std::abs(n.x) > 0.01 ? angle == 60 || angle == 120
                                             : angle == 50 || angle == 70 || angle == 90 || angle == 180)
                << angle;
        }
    }
}

}  // namespace
}  // namespace stopewright::test
