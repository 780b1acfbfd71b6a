#include <fmt/core.h>

#include <map>

#include "core/base/random.h"
#include "support/brute_force.h"
#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

class Published : public Scratch {
protected:
    Grid<double> write_random_model(Cell shape, int seed) const {
        Random random(seed);
        Grid<double> value(shape);
        for (double& v : value.cells) v = random.uniform(-5, 5);
        write_model(shape, {1, 1, 1}, [&](Cell c) { return value[c]; });
        return value;
    }
    double value_by(const std::string& method, const std::string& change = "solver.seed=1") const {
        return solve({"stopes.method=" + method, change}).number("/value");
    }
};

TEST_F(Published, NikbinsExampleGivesHisFigures) {
    constexpr std::array<std::array<int, 12>, 5> section{{{2, 1, -1, 0, 3, 2, -2, 4, 1, 2, -2, -1},
                                                          {5, -1, -1, 2, 3, -2, 1, 0, 1, 3, -1, -1},
                                                          {3, 0, 4, 1, -2, -1, 0, -1, 2, 1, -1, 2},
                                                          {-1, 0, -2, 1, 2, 0, 4, -1, 1, 2, 2, -1},
                                                          {6, -1, -3, 1, 0, -3, 5, 3, 1, -4, 2, 0}}};
    write_model({12, 1, 5}, {1, 1, 1}, [&](Cell c) { return section[c[2]][c[0]]; });
    write_job({1, 1, 1}, "size: {min: [3, 1, 1]}");
    EXPECT_NEAR(value_by("nikbin"), 63, 1e-9);
    EXPECT_NEAR(value_by("mvn", "stopes.reverse=[x]"), 59, 1e-9);
    EXPECT_GE(value_by("envelope"), 63 - 1e-9);
    EXPECT_EQ(JsonText{read("out/summary.json")}.text("/stop_reason"), "optimal");
}

TEST_F(Published, RandomCellSetsMeshClosedAndManifoldWithTheirOwnVolume) {
    for (int seed = 0; seed < 60; ++seed) {
        const Grid<double> value = write_random_model({5, 4, 4}, seed);
        write_job({1, 1, 1}, "method: nikbin, size: {min: [1, 1, 1]}");
        const double reported = solve().number("/volume");
        double volume = 0;
        for (const Solid& solid : solids_in(read("out/stopes.obj"))) {
            EXPECT_TRUE(solid.is_manifold()) << "seed " << seed;
            for (const auto& [a, b, c] : solid.faces) EXPECT_GT(length(cross(b - a, c - a)), 0.1) << "seed " << seed;
            volume += solid.volume();
        }
        EXPECT_NEAR(volume, std::ranges::count_if(value.cells, [](double v) { return v > 0; }), 1e-9)
            << "seed " << seed;
        EXPECT_NEAR(reported, volume, 1e-9);
    }
    write_model({5, 4, 4}, {1, 1, 1}, [](Cell) { return 1; });
    solve();
    EXPECT_EQ(solids_in(read("out/stopes.obj")).at(0).faces.size(), 12U) << "flat faces are not merged";
}

TEST_F(Published, OurEnvelopeIsNeverWorseThanTheOthersAndBoundsEveryUnion) {
    for (int seed = 0; seed < 60; ++seed) {
        const bool is_line = seed % 2 == 0;
        const Cell shape = is_line ? Cell{14, 1, 1} : Cell{4, 3, 3}, size = is_line ? Cell{3, 1, 1} : Cell{2, 2, 2};
        const Grid<double> value = write_random_model(shape, seed);
        write_job({1, 1, 1}, fmt::format("size: {{min: [{}, {}, {}]}}", size[0], size[1], size[2]));
        const std::vector<Box> boxes = all_boxes(shape, size, size);
        std::vector<std::uint64_t> unions{0};  // a bit for each cell
        for (const Box& box : boxes) {
            std::uint64_t bits = 0;
            for_each_cell(value.all(), [&](Cell c) {
                bits |= box.holds(Vec3{c[0] + 0.5, c[1] + 0.5, c[2] + 0.5}) ? std::uint64_t{1} << value.index(c) : 0;
            });
            for (std::size_t n = unions.size(); n-- > 0;) unions.push_back(unions[n] | bits);
        }
        double best = 0;
        for (const std::uint64_t bits : unions) {
            double sum = 0;
            for (std::size_t n = 0; n < value.cells.size(); ++n)
                sum += static_cast<double>(bits >> n & 1U) * value.cells[n];
            best = std::max(best, sum);
        }
        const JsonText ours = solve({"stopes.method=envelope"});
        EXPECT_GE(ours.number("/bound"), best - 1e-5) << "seed " << seed;
        EXPECT_LE(ours.number("/value"), best + 1e-9) << "seed " << seed;
        EXPECT_GE(ours.number("/value"), is_line ? best - 1e-5 : 0) << "seed " << seed;
        for (const char* method : {"nikbin", "mvn", "floating"})
            EXPECT_LE(value_by(method), ours.number("/value") + 1e-9) << method << ", seed " << seed;
        for (const char* method : {"sens-topal", "sandanayake"})
            EXPECT_LE(value_by(method), value_by("packing") + 1e-9) << method << ", seed " << seed;
    }
}

TEST_F(Published, FloatingStopeGivesBothEnvelopesForEachPass) {
    write_model({8, 1, 1}, {1, 1, 1}, [](Cell c) { return std::array{-9, -1, 3, 8, -2, -9, 4, -9}[c[0]]; });
    write_job({1, 1, 1}, "method: floating, size: {min: [2, 1, 1]}, cutoff: {field: V, grade: 1}, cutoffs: [1, 4, 6]");
    EXPECT_EQ(solve().number("/value"), 11);
    EXPECT_EQ(column("out/passes.csv", "INNER_TONNES"), (std::vector{2.0, 2.0, 0.0}));
    EXPECT_EQ(column("out/passes.csv", "OUTER_VALUE"), (std::vector{8.0, 11.0, 0.0}));
}

TEST_F(Published, ShaperTrimsBoundaryStopesAndLeavesEnclosedOnes) {
    write_model({6, 6, 1}, {1, 1, 1}, [](Cell c) { return c[0] % 2 == 0 && c[1] % 2 == 0 ? -1 : 5; });
    write_job({1, 1, 1}, "size: {min: [2, 2, 1]}, shaper: true");
    const JsonText summary = solve();
    EXPECT_EQ(summary.number("/figures/shaper_gain"), 8);
    EXPECT_NEAR(summary.number("/value"), 27 * 5 - 1, 1e-9);
    EXPECT_EQ(summary.text("/bound"), "null");
}

TEST_F(Published, RowBoundaryEqualsBruteForce) {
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

TEST_F(Published, TroughAndEndWallsAreTheBestOfAllChoicesAndKeepTheirAngles) {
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

TEST_F(Published, CompareListsEachMethodThatFitsAndADrawnDesign) {
    write_random_model({8, 5, 5}, 1);
    write_job({1, 1, 1}, "size: {min: [2, 2, 2]}");
    const double optimum = solve().number("/value");
    const Outcome outcome = run({"compare", "job.yaml", "-o", "all", "--solids", "out/stopes.obj"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    const std::vector<double> values = column("all/compare.csv", "VALUE");
    ASSERT_EQ(values.size(), 9U);
    EXPECT_NEAR(values.front(), optimum, 1e-9);
    EXPECT_NEAR(values.back(), optimum, 1e-9);
    EXPECT_NEAR(values[1], JsonText{read("all/sens-topal/summary.json")}.number("/value"), 1e-9);
    for (const double shortfall : column("all/compare.csv", "SHORTFALL")) EXPECT_FALSE(shortfall < -1e-9);
    EXPECT_NE(outcome.out.find("-- envelopes"), std::string::npos);
}

TEST_F(Published, HeuristicsMatchTheThesis) {
    if (shared_file("cases").empty()) GTEST_SKIP() << "the reference data is not beside the project";
    const auto value = [&](char name, const std::string& method) {
        run({"run", shared_file(fmt::format("cases/thesis/{}.yaml", name)), "--set", "stopes.method=" + method, "--set",
             "output.formats=[csv]"});
        return JsonText{read("out/summary.json")}.number("/value");
    };
    for (const auto& [name, figure] : {std::pair('a', 722'805'831),
                                       {'b', 701'021'926},
                                       {'c', 430'538'426},
                                       {'d', 745'562'683},
                                       {'e', 737'034'718},
                                       {'f', 473'879'175},
                                       {'g', 626'051'963}})
        EXPECT_NEAR(value(name, "sens-topal"), figure, 1) << name;
    for (const auto& [name, figure] : {std::pair('a', 779'872'119), {'b', 751'953'177}, {'d', 790'524'917}})
        EXPECT_GT(value(name, "sandanayake"), 0.98 * figure) << name;
}

}  // namespace
}  // namespace stopewright::test
