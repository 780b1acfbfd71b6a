#include "support/brute_force.h"
#include "support/methods.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

using Envelopes = Methods;

TEST_F(Envelopes, NikbinsExampleGivesHisFigures) {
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

TEST_F(Envelopes, RandomCellSetsMeshClosedAndManifoldWithTheirOwnVolume) {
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

TEST_F(Envelopes, OurEnvelopeIsNeverWorseThanTheOthersAndBoundsEveryUnion) {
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

TEST_F(Envelopes, FloatingStopeGivesBothEnvelopesForEachPass) {
    write_model({8, 1, 1}, {1, 1, 1}, [](Cell c) { return std::array{-9, -1, 3, 8, -2, -9, 4, -9}[c[0]]; });
    write_job({1, 1, 1}, "method: floating, size: {min: [2, 1, 1]}, cutoff: {field: V, grade: 1}, cutoffs: [1, 4, 6]");
    EXPECT_EQ(solve().number("/value"), 11);
    EXPECT_EQ(column("out/passes.csv", "INNER_TONNES"), (std::vector{2.0, 2.0, 0.0}));
    EXPECT_EQ(column("out/passes.csv", "OUTER_VALUE"), (std::vector{8.0, 11.0, 0.0}));
}

}  // namespace
}  // namespace stopewright::test
