// Sloping walls where one rule is so tight, or so loose, that it decides the answer.
#include <gtest/gtest.h>

#include "core/design/proof.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

constexpr Lengths cell{5, 1, 5};

// One tube of 15 by 20 m, on cells that are coarse beside it. The vein steps 1 m across with each cell up.
Problem stepped_vein(int thickness, const Rules& rules, const SliceMethod& method) {
    const auto value = [&](Cell c) { return c[1] >= 8 + c[2] && c[1] < 8 + c[2] + thickness ? 100 : -10; };
    return {Model(blocks_of({3, 24, 4}, cell, value)), by_value(), rules, method};
}

Rules with_pillar(double pillar) {
    Rules rules = on_cells(cell);
    rules.pillar = {0, pillar, 0};
    return rules;
}

const SliceMethod narrow{.levels = {.spacing = 20}, .sections = {.spacing = 15}, .width = {2, 12}};

// By hand: walls along the middles of the steps hold 4 m, of which an eighth of a metre at each wall is waste. With
// each wall a quarter of a metre further in, they hold 3.5 m, and 1/32 m of waste at each: 1.8 %.
TEST(SlicesLimits, ATightWasteLimitIsUsedToTheFullOnCoarseCells) {
    Rules rules = with_pillar(5);
    rules.max_waste = 0.018;
    SliceMethod method = narrow;
    for (const double height : {20, 18}) {
        method.levels.spacing = height;
        rules.sill_pillars = {{height, 40}};
        const Design design = solve(stepped_vein(4, rules, method), {.gap = 1});
        EXPECT_EQ(in_words(design.faults), "");
        EXPECT_GT(design.value, 0.99 * 15 * height * (3.5 * 100 - 110.0 / 16)) << height;
    }
}

TEST(SlicesLimits, BarredGroundThatNoStopeCanAvoidLeavesNothingInTheBound) {
    const Box end_of_the_tube{{0, 0, 0}, {2, 24, 20}}, drill_hole{{6.9, 0, 9.2}, {7.8, 24, 10.3}};
    for (const Box& barred : {end_of_the_tube, drill_hole}) {
        Rules rules = with_pillar(5);
        rules.exclude = {BoxRegion{world_point(barred.low), world_point(barred.high)}};
        EXPECT_EQ(verdict(solve(stepped_vein(1, rules, narrow), {.gap = 0.01})),
                  "No stope pays in these levels and sections.");
    }
}

TEST(SlicesLimits, ATinyLeastWidthLosesNothing) {
    for (const double pillar : {0, 5}) {
        const double usual = solve(stepped_vein(4, with_pillar(pillar), narrow), {.gap = 1}).value;
        SliceMethod method = narrow;
        method.width.min = 0.001;
        const Design design = solve(stepped_vein(4, with_pillar(pillar), method), {.gap = 1});
        EXPECT_GT(design.value, 0.998 * usual);
        EXPECT_LT(design.stopes.size(), 10U);
        EXPECT_GE(design.proof.value().bound, usual);
    }
}

TEST(SlicesLimits, AWideGapUnderACutOffSaysWhy) {
    // A rich vein would carry a poor one, which fails the cut-off by itself.
    const auto value = [](Cell c) { return c[1] == 4 || c[1] == 5 ? 100 : c[1] == 16 || c[1] == 17 ? 40 : -200; };
    Rules rules = with_pillar(5);
    const auto notes = [&] {
        const Problem problem(Model(blocks_of({3, 24, 4}, cell, value)), by_value(), rules, narrow);
        return testing::PrintToString(solve(problem, {.gap = 0.01}).notes);
    };
    rules.cutoff.head_grade = 50;
    EXPECT_NE(notes().find("all the stopes of a tube together"), std::string::npos);
    rules.cutoff.head_grade = 30;
    EXPECT_EQ(notes(), "{}");
}

}  // namespace
}  // namespace stopewright::test
