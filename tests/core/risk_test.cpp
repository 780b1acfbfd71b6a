// Designing to a cut-off, and to a confidence over simulated grades.
#include <gtest/gtest.h>

#include "core/foundation/base/random.h"
#include "support/brute_force.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

constexpr double cost_of_a_tonne = 4;

// Cells of one tonne, whose revenue is in V and in each of its simulations.
struct SimulatedMine {
    Cell shape;
    Grid<double> estimate;
    std::vector<Grid<double>> simulations;
    Rules rules = on_cells({1, 1, 1});

    // Whole numbers put many boxes exactly on their cut-off.
    SimulatedMine(Random& random, Cell cells, int count, bool has_ties)
        : shape(cells), estimate(cells), simulations(count, estimate) {
        const auto between = [&](int low, int high) {
            return has_ties ? random.between(low, high) : random.uniform(low, high);
        };
        for (double& revenue : estimate.cells) revenue = between(2, 9);
        rules.simulations.push_back({"V"});
        for (Grid<double>& simulation : simulations) {
            rules.simulations[0].simulations.push_back("V" + std::to_string(&simulation - simulations.data()));
            for_each_cell(estimate.all(), [&](Cell c) { simulation[c] = estimate[c] + between(-4, 4); });
        }
    }

    Problem problem(Method method) const {
        Blocks blocks = blocks_of(shape, {1, 1, 1}, [&](Cell c) { return estimate[c]; });
        for (std::size_t n = 0; n < simulations.size(); ++n)
            blocks.fields["V" + std::to_string(n)] =
                blocks_of(shape, {1, 1, 1}, [&](Cell c) { return simulations[n][c]; }).fields["V"];
        return {Model(std::move(blocks)), {.field = "V", .mining_cost = cost_of_a_tonne}, rules, std::move(method)};
    }

    double above(const Box& box, const Grid<double>& revenue, double cutoff) const {
        return integral(box, shape, [&](Cell c) { return revenue[c] - cutoff; });
    }

    int simulations_that_reach(const Box& box, double cutoff) const {
        return static_cast<int>(std::ranges::count_if(
            simulations, [&](const Grid<double>& revenue) { return above(box, revenue, cutoff) >= -1e-9; }));
    }
};

Method boxes_between(Cell min, Cell max) {
    const auto lengths = [](Cell cells) { return Lengths{1.0 * cells[0], 1.0 * cells[1], 1.0 * cells[2]}; };
    return BoxMethod{.size = {lengths(min), lengths(max)}};
}

TEST(Confidence, BoxesEqualBruteForce) {
    int held_back = 0;
    for (int seed = 0; seed < 300; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const Cell shape{random.between(4, 6), random.between(3, 4), random.between(2, 3)};
        const Cell min{2, 2, 2}, max = moved(min, random.below(3), random.below(2));
        const int count = random.between(1, 10), needed = random.between(1, count);
        SimulatedMine mine(random, shape, count, seed % 2 == 0);
        mine.rules.confidence = 1.0 * needed / count;
        // The cut-off is the cost of a tonne, a head grade, or the design cut-off.
        const double cutoff = seed % 3 == 0 ? cost_of_a_tonne : 5, charged = seed % 3 == 2 ? cutoff : cost_of_a_tonne;
        if (seed % 3 == 1) mine.rules.cutoff.head_grade = cutoff;
        if (seed % 3 == 2) mine.rules.design_cutoff = {.value = cutoff};

        std::vector<Option> confident, all;
        for (const Box& box : all_boxes(shape, min, max)) {
            if (mine.above(box, mine.estimate, cutoff) < -1e-9) continue;
            all.push_back({box, mine.above(box, mine.estimate, charged)});
            if (mine.simulations_that_reach(box, cutoff) >= needed) confident.push_back(all.back());
        }
        const double best = best_layout(confident, {});
        held_back += best < best_layout(all, {}) - 1e-9 ? 1 : 0;

        const Design design = solve(mine.problem(boxes_between(min, max)), {.gap = 0});
        double found = 0, true_value = 0;
        for (const Stope& stope : design.stopes) {
            found += mine.above(box_of(stope.solid), mine.estimate, charged);
            true_value += mine.above(box_of(stope.solid), mine.estimate, cost_of_a_tonne);
            EXPECT_GE(mine.simulations_that_reach(box_of(stope.solid), cutoff), needed);
        }
        EXPECT_NEAR(found, best, 1e-7);
        EXPECT_NEAR(design.value, true_value, 1e-7);
        EXPECT_EQ(design.gap(), 0.0);
        EXPECT_EQ(in_words(design.faults), "");
    }
    EXPECT_GT(held_back, 50);  // so that the confidence is often what decides
}

TEST(Confidence, TheCheckNamesADrawnStopeThatMeetsItsCutoffTooSeldom) {
    Random random(1);
    SimulatedMine mine(random, {6, 4, 2}, 10, false);
    mine.rules.confidence = 0.7;
    for (const bool has_head_grade : {false, true}) {
        if (has_head_grade) mine.rules.cutoff.head_grade = 5;
        const Problem problem = mine.problem(Drawn{});
        std::array<int, 2> counts{};  // of those that pass, and of those that fail
        for (const Box& box : all_boxes(mine.shape, {1, 1, 1}, {2, 2, 1})) {
            const bool fails = mine.simulations_that_reach(box, has_head_grade ? 5 : cost_of_a_tonne) < 7;
            EXPECT_EQ(rules_in(evaluate(problem, {box_stope(box)}).faults).contains("confidence"), fails);
            ++counts[fails ? 1 : 0];
        }
        EXPECT_GT(std::ranges::min(counts), 10);
    }
}

TEST(Confidence, SlopingWallsAreDrawnInUntilTheyHaveIt) {
    // A rich core that is certain, between flanks that pay by the estimate and are barren in half of the simulations.
    Random unused(1);
    SimulatedMine mine(unused, {4, 16, 4}, 4, false);
    for_each_cell(mine.estimate.all(), [&](Cell c) {
        const bool is_core = c[1] == 7 || c[1] == 8;
        mine.estimate[c] = is_core ? 10 : 5;
        for (int n = 0; n < 4; ++n) mine.simulations[n][c] = is_core ? 10 : 10 * (n % 2);
    });
    const SliceMethod method{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {1, 16}};
    mine.rules.pillar = {0, 16, 0};
    mine.rules.confidence = 0.5;
    EXPECT_NEAR(solve(mine.problem(method), {.gap = 1}).value, 16 * (2 * 6 + 14), 0.5);

    // The core earns 12 on each ray, which pays for three metres of barren flank.
    mine.rules.confidence = 0.75;
    const Design design = solve(mine.problem(method), {.gap = 0.01});
    EXPECT_EQ(in_words(design.faults), "");
    EXPECT_NEAR(design.value, 16 * (2 * 6 + 3), 0.01 * design.value);
    EXPECT_GE(design.proof.value().bound, 16 * (2 * 6 + 3));
    EXPECT_EQ(std::ranges::count(design.proof.value().relaxed_rules, "confidence"), 1);
}

TEST(DesignCutoff, NoLayoutOfNoMoreTonnesIsWorthMoreThanTheBound) {
    for (int seed = 0; seed < 100; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        SimulatedMine mine(random, {5, 3, 2}, 1, false);
        mine.rules.design_cutoff = {.value = random.uniform(4.5, 6.5)};
        const Design design = solve(mine.problem(boxes_between({2, 2, 2}, {2, 2, 2})), {.gap = 0.2});

        // All the boxes weigh the same, and at most two fit.
        const std::vector<Box> boxes = all_boxes(mine.shape, {2, 2, 2}, {2, 2, 2});
        std::array<double, 3> best_of_so_many{};
        for (const Box& one : boxes) {
            const double value = mine.above(one, mine.estimate, cost_of_a_tonne);
            best_of_so_many[1] = std::max(best_of_so_many[1], value);
            for (const Box& other : boxes)
                if (other.low.x >= one.high.x)
                    best_of_so_many[2] =
                        std::max(best_of_so_many[2], value + mine.above(other, mine.estimate, cost_of_a_tonne));
        }
        EXPECT_GE(design.proof.value().bound, best_of_so_many.at(design.stopes.size()) - 1e-9);
    }
}

TEST(DesignCutoff, EachPlaceHasItsOwnAndNoneMakesWastePay) {
    // The revenue falls from 12 by 1 in each cell across strike.
    const Blocks blocks = blocks_of({3, 12, 1}, {1, 1, 1}, [](Cell c) { return 12.0 - c[1]; });
    Rules rules = on_cells({1, 1, 1});
    rules.pillar = {0, 12, 0};
    rules.design_cutoff = {.value = 6, .places = {{{0.5, 0, 0}, 3.5}, {{1.5, 0, 0}, 0.5}, {{2.5, 0, 0}, -5}}};
    const Problem problem(Model(blocks), {.field = "V", .mining_cost = 4.5}, rules,
                          boxes_between({1, 1, 1}, {1, 12, 1}));
    std::vector<double> widths;
    for (const Stope& stope : solve(problem, {.gap = 0}).stopes) widths.push_back(box_of(stope.solid).size().y);
    std::ranges::sort(widths);
    EXPECT_EQ(widths, (std::vector<double>{3, 6, 8}));
}

}  // namespace
}  // namespace stopewright::test
