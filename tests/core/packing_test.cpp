#include <fmt/ranges.h>

#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/random.h"
#include "core/methods/packing/frontier_search.h"
#include "core/methods/packing/part.h"
#include "core/methods/packing/relaxation.h"
#include "support/brute_force.h"
#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

using Packing = Scratch;

TEST_F(Packing, EqualsBruteForceOnSmallRandomModels) {
    for (int seed = 0; seed < 300; ++seed) {
        Random random(seed);
        const Cell shape{random.between(4, 7), random.between(3, 4), random.between(2, 4)};
        const Cell min{random.between(2, 3), 2, 2}, max = moved(min, random.below(3), random.below(2));
        const Vec3 pillar{1.0 * random.below(2), 0.5 * random.below(2), 1.0 * random.below(2)};
        const bool on_levels = seed % 3 == 0, has_ties = seed % 2 == 0;
        Grid<double> value(shape);
        for (double& v : value.cells) v = has_ties ? random.between(-2, 3) : random.uniform(-5, 6);
        write_model(shape, {1, 1, 1}, [&](Cell c) { return value[c]; });
        write_job({1, 1, 1}, fmt::format("size: {{min: {}, max: {}}}, pillar: [{}, {}, {}]{}", min, max, pillar.x,
                                         pillar.y, pillar.z, on_levels ? ", levels: {height: 2, base: 0}" : ""));
        std::vector<Option> options;
        for (const Box& box : all_boxes(shape, min, max))
            if (const double v = integral(box, shape, [&](Cell c) { return value[c]; });
                v > 0 && (!on_levels || std::fmod(box.low.z, 2) == 0))
                options.push_back({box, v});
        const double best = best_layout(options, pillar);

        const JsonText exact = solve();
        EXPECT_NEAR(exact.number("/value"), best, 1e-7) << "seed " << seed;
        EXPECT_EQ(exact.text("/stop_reason"), "optimal") << "seed " << seed;
        const JsonText rough = solve({"solver.gap=0.3"});
        EXPECT_GE(rough.number("/bound"), best - 1e-7) << "seed " << seed;
        EXPECT_LE(rough.number("/gap"), 0.3) << "seed " << seed;
    }
}

std::vector<Option> options_of(const packing::Candidates& boxes) {
    std::vector<Option> options;
    for (const packing::Candidate& b : boxes)
        options.push_back(
            {{{1.0 * b.low[0], 1.0 * b.low[1], 1.0 * b.low[2]}, {1.0 * b.high[0], 1.0 * b.high[1], 1.0 * b.high[2]}},
             b.value});
    return options;
}

packing::Candidates random_boxes(Random& random, Cell shape, int count) {
    packing::Candidates boxes;
    for (int n = 0; n < count; ++n) {
        const Cell low{random.below(shape[0]), random.below(shape[1]), random.below(shape[2])};
        boxes.emplace_back(CellBox{low, low + Cell{random.between(2, 5), random.between(2, 3), random.between(1, 3)}},
                           random.uniform(1, 9));
    }
    return boxes;
}

TEST(FrontierSearch, IsExactWhenWideAndKeepsATrueBoundWhenNarrow) {
    for (int seed = 0; seed < 150; ++seed) {
        Random random(seed);
        const packing::Candidates boxes = random_boxes(random, {9, 3, 2}, seed % 5 == 0 ? 90 : 25);
        const double best = best_layout(options_of(boxes), {});
        packing::Prices prices;  // any at all must do
        for (int n = 0; n < 30; ++n)
            prices.push_back({{random.below(12), random.below(5), random.below(4)}, random.uniform(0, 2)});

        EXPECT_GE(packing::certify(boxes, packing::tightened(boxes, prices)).bound, best - 1e-9) << "seed " << seed;
        const packing::Found wide = packing::frontier_search(boxes, prices, 0, 100'000, {});
        EXPECT_NEAR(packing::total_value(wide.layout), best, 1e-9) << "seed " << seed;
        EXPECT_NEAR(wide.bound, best, 1e-9) << "seed " << seed;
        EXPECT_GE(packing::frontier_search(boxes, prices, 0, 2, {}).bound, best - 1e-9) << "seed " << seed;
    }
}

TEST(Blending, FindsTheBestLayoutOfTwoLayoutsBoxes) {
    int better_than_both = 0;
    for (int seed = 0; seed < 300; ++seed) {
        Random random(seed);
        const packing::Candidates own = packing::fill_greedily(random_boxes(random, {14, 4, 2}, 20)),
                                  other = packing::fill_greedily(random_boxes(random, {14, 4, 2}, 20));
        std::vector<Option> options = options_of(own);
        std::ranges::copy(options_of(other), std::back_inserter(options));
        const packing::Candidates best = packing::blended(own, other);
        const double value = packing::total_value(best);
        EXPECT_NEAR(value, best_layout(options, {}), 1e-9) << "seed " << seed;
        EXPECT_EQ(packing::fill_greedily(best).size(), best.size()) << "boxes clash, with seed " << seed;
        better_than_both += value > std::max(packing::total_value(own), packing::total_value(other)) + 1e-9 ? 1 : 0;
    }
    EXPECT_GT(better_than_both, 100);
}

TEST(Branching, ClosesTheGapThatTheRelaxationLeaves) {
    int with_gap = 0;
    for (int seed = 0; seed < 200; ++seed) {
        Random random(seed);
        packing::Part part;
        part.boxes = random_boxes(random, {14, 5, 2}, 120);
        const double best = packing::total_value(packing::frontier_search(part.boxes, {}, 0, 1'000'000, {}).layout);
        packing::relax(part, 30, 0, {});
        with_gap += part.bound > 1.001 * best ? 1 : 0;
        for (const int splits : {1, 2, 200}) {
            packing::branch(part, splits, 1e-6, {});  // each goes on from the last
            EXPECT_GE(part.bound, best - 1e-9) << "seed " << seed;
        }
        EXPECT_NEAR(part.value, best, 1e-9) << "seed " << seed;
        EXPECT_LE(part.bound, 1.001 * best) << "seed " << seed;
    }
    EXPECT_GT(with_gap, 2);
}

TEST(Relaxation, GivesTheSameBitsHoweverPlanesAreSharedAmongThreads) {
    Random random(1);
    const packing::Candidates boxes = random_boxes(random, {60, 40, 30}, 30'000);
    std::vector<double> bounds;
    for (const int threads : {1, 2, 3})
        with_threads(threads, [&] {
            packing::Relaxation relaxation(boxes, {});
            relaxation.run(2, {});
            bounds.push_back(packing::certify(boxes, relaxation.prices()).bound);
        });
    EXPECT_EQ(bounds, std::vector(3, bounds[0]));
}

TEST(Relaxation, GivesTheSameBitsAtEveryVectorWidth) {
    if (widest_vector_bits() == 128) GTEST_SKIP() << "this processor has only one width";
    Random random(2);
    const packing::Candidates boxes = random_boxes(random, {40, 20, 10}, 5'000);
    std::vector<double> bounds;
    for (const int bits : {128, 256, 512}) {
        packing::Relaxation relaxation(boxes, {});
        relaxation.narrow_vectors_to(bits);
        relaxation.run(2, {});
        bounds.push_back(packing::certify(boxes, relaxation.prices()).bound);
    }
    EXPECT_EQ(bounds, std::vector(3, bounds[0]));
}

class LumpyDeposit : public Scratch {
protected:
    LumpyDeposit() {
        Random random(3);
        write_model({30, 14, 14}, {5, 5, 5},
                    [&](Cell c) { return 30 * std::sin(c[0] * 0.4) * std::cos(c[2] * 0.5) + 20 * random.normal() + 5; },
                    {}, {512'300, 7'104'200, -400});
        write_job({5, 5, 5}, "size: {min: [15, 15, 15], max: [20, 15, 20]}, pillar: [5, 0, 0]");
    }
};

TEST_F(LumpyDeposit, FilesAreTheSameOnOneThreadAndTwo) {
    for (const char* threads : {"1", "2"})
        ASSERT_EQ(run({"run", "job.yaml", "-o", threads, "--threads", threads, "--set", "solver.gap=0.002", "--set",
                       "output.formats=[default]"})
                      .status,
                  0);
    for (const std::string file : {"stopes.csv", "stopes.obj", "stopes.dxf", "blocks.csv", "stopestr.dm"})
        EXPECT_EQ(read("1/" + file), read("2/" + file)) << file;
}

TEST_F(LumpyDeposit, TimeLimitLeavesALayoutAndATrueBound) {
    const double good = solve({"solver.gap=0.002"}).number("/value");
    const JsonText hurried = solve({"solver.time_limit=1e-6"});
    EXPECT_EQ(hurried.text("/stop_reason"), "time_limit");
    EXPECT_GT(hurried.number("/value"), 0);
    EXPECT_GE(hurried.number("/bound"), good);
    for (const Solid& solid : solids_in(read("out/stopes.obj"))) EXPECT_TRUE(solid.is_manifold());
}

TEST_F(Packing, SaysHowNearTheBestStopeCameWhenNonePays) {
    write_model({4, 2, 2}, {1, 1, 1}, [](Cell c) { return c[0] >= 2 ? -1 : -5; });
    write_job({1, 1, 1}, "size: {min: [2, 2, 2]}");
    const Outcome outcome = run({"run", "job.yaml", "--set", "output.formats=[default]"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.out.find("No stope pays"), std::string::npos);
    EXPECT_NE(outcome.out.find("(3.0, 1.0, 1.0), would lose 8"), std::string::npos) << outcome.out;
}

TEST_F(Packing, ProvesTheOptimaOfThePublishedCaseStudy) {
    if (shared_file("cases").empty()) GTEST_SKIP() << "the reference data is not beside the project";
    for (const auto& [name, boxes, optimum] : {std::tuple('a', 4547, 844'420'644),
                                               {'b', 1530, 794'875'026},
                                               {'c', 1530, 500'757'855},
                                               {'d', 9496, 864'189'270},
                                               {'e', 3090, 806'700'174},
                                               {'f', 3090, 536'489'625},
                                               {'g', 1206, 733'780'092}}) {
        ASSERT_EQ(run({"run", shared_file(fmt::format("cases/thesis/{}.yaml", name)), "--set", "solver.gap=0", "--set",
                       "output.formats=[csv]"})
                      .status,
                  0);
        const JsonText summary{read("out/summary.json")};
        EXPECT_NEAR(summary.number("/value"), optimum, 1) << name;
        EXPECT_EQ(summary.number("/gap"), 0) << name;
        EXPECT_EQ(summary.number("/figures/paying_boxes"), boxes) << name;
    }
}

}  // namespace
}  // namespace stopewright::test
