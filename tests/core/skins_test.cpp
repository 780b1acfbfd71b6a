// Boxes with skins and no pillar across strike.
#include <gtest/gtest.h>

#include "core/foundation/base/random.h"
#include "core/solve/without.h"
#include "support/brute_force.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

Rules with_skins(double hangingwall, double footwall) {
    Rules rules = on_cells({1, 1, 1});
    rules.dilution = {hangingwall, footwall};
    return rules;
}

// The value of all the rock that the boxes and their skins cover, on slabs that both skins are whole numbers of.
double value_of_union(const std::vector<Box>& boxes, const Grid<double>& value, const Dilution& skins) {
    constexpr int slabs = 4;
    double sum = 0;
    for_each_cell({{}, {value.shape[0], slabs * value.shape[1], 1}}, [&](Cell c) {
        const Vec3 point{c[0] + 0.5, (c[1] + 0.5) / slabs, 0.5};
        const auto covers = [&](const Box& box) {
            return Box{box.low - Vec3{0, skins.footwall, 0}, box.high + Vec3{0, skins.hangingwall, 0}}.holds(point);
        };
        if (std::ranges::any_of(boxes, covers)) sum += value[{c[0], c[1] / slabs, 0}] / slabs;
    });
    return sum;
}

double best_union(std::span<const Box> free, std::vector<Box>& chosen, const Grid<double>& value,
                  const Dilution& skins) {
    double best = value_of_union(chosen, value, skins);
    for (std::size_t n = 0; n < free.size(); ++n) {
        if (std::ranges::any_of(chosen, [&](const Box& other) { return overlap(free[n], other); })) continue;
        chosen.push_back(free[n]);
        best = std::max(best, best_union(free.subspan(n + 1), chosen, value, skins));
        chosen.pop_back();
    }
    return best;
}

TEST(SharedSkins, TheValueIsThatOfTheUnionAndTheBoundIsAboveBruteForce) {
    constexpr Cell shape{3, 9, 1};
    double found = 0, best_of_all = 0;
    for (int seed = 0; seed < 60; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Grid<double> value(shape);
        for (double& v : value.cells) v = random.uniform(-6, 10);
        const Rules rules = with_skins(random.between(1, 5) / 4.0, random.between(0, 3) / 4.0);
        const Model model(blocks_of(shape, {1, 1, 1}, [&](Cell c) { return value[c]; }));
        const Design design =
            solve(Problem(model, by_value(), rules, BoxMethod{.size = {{2, 2, 1}, Lengths{3, 3, 1}}}));
        ASSERT_EQ(in_words(design.faults), "");

        std::vector<Box> free = all_boxes(shape, {2, 2, 1}, {3, 3, 1}), chosen;
        std::erase_if(free, [&](const Box& box) {
            return box.low.y < rules.dilution.footwall || box.high.y + rules.dilution.hangingwall > shape[1] ||
                   value_of_union({box}, value, rules.dilution) <= 0;
        });
        const double best = best_union(free, chosen, value, rules.dilution);
        for (const Stope& stope : design.stopes) chosen.push_back(box_of(stope.undiluted));
        EXPECT_NEAR(design.value, value_of_union(chosen, value, rules.dilution), 1e-6);
        EXPECT_LE(design.value, best + 1e-6);
        EXPECT_GE(design.proof.value().bound, best - 1e-6);
        found += design.value;
        best_of_all += best;
    }
    EXPECT_GT(found, 0.995 * best_of_all);
}

// Ore 8 wide between waste.
Problem slab(const Rules& rules, BoxMethod::Solver solver = BoxMethod::Solver::packing) {
    const Model model(blocks_of({2, 10, 2}, {1, 1, 1}, [](Cell c) { return c[1] == 0 || c[1] == 9 ? -1 : 10; }));
    return {model, by_value(), rules, BoxMethod{.solver = solver, .size = {{2, 2, 2}}}};
}

TEST(SharedSkins, BoxesOfOneSizeTouchAndOnlyTheOuterWallsAreDiluted) {
    const Design design = solve(slab(with_skins(0.2, 0.1)));
    EXPECT_NEAR(design.value, 4 * (8 * 10 - 0.3), 1e-6);
    EXPECT_EQ(design.gap(), 0);
    for (const BoxMethod::Solver solver : {BoxMethod::Solver::sens_topal, BoxMethod::Solver::sandanayake})
        EXPECT_GT(solve(slab(with_skins(0.2, 0.1), solver)).value, 4 * 6 * 10);
}

TEST(SharedSkins, ABoxThatIsLeftOutGivesItsNeighboursTheirSkinsBack) {
    const Design rest = without(solve(slab(with_skins(0.2, 0.1))), {"STOPE_2"});
    EXPECT_EQ(in_words(rest.faults), "");
    EXPECT_NEAR(rest.value, 4 * (6.3 * 10 - 0.3), 1e-6);
    EXPECT_EQ(rest.stop_reason, StopReason::finished);
    EXPECT_TRUE(verdict(rest).ends_with(". The gap includes 68 in stopes that are left out.")) << verdict(rest);
    EXPECT_EQ(verdict(without(rest, {"STOPE_1", "STOPE_3", "STOPE_4"})), "Every stope that was found is left out.");
}

TEST(SharedSkins, WithAPillarTheRibThatTheCellsForceIsSaid) {
    Rules rules = with_skins(0.1, 0.1);
    rules.pillar[1] = 1;
    EXPECT_NE(solve(slab(rules)).notes.at(0).find("1.8 is left between their skins where the pillar is 1"),
              std::string::npos);
}

}  // namespace
}  // namespace stopewright::test
