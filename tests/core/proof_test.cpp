// What is said to be proved, word for word, and what happens when a proof or an answer is wrong.
#include <gtest/gtest.h>

#include "core/design/ledger.h"
#include "core/design/proof.h"
#include "core/design/stope_table.h"
#include "core/schedule/sequence/order.h"
#include "plugin/study.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

// Three layers of ore, from 2 up, in a column of waste.
Problem column(const Method& method, const Rules& rules = on_cells({1, 1, 1})) {
    return {Model(blocks_of({2, 2, 9}, {1, 1, 1}, [](Cell c) { return c[2] >= 2 && c[2] < 5 ? 10 : -8; })), by_value(),
            rules, method};
}

const BoxMethod small_boxes{.size = {{2, 2, 3}}};

TEST(Verdict, NamesTheLayoutsThatItIsTheBestOf) {
    EXPECT_EQ(verdict(solve(column(small_boxes))), "Proved the best possible among boxes on this grid.");
    EXPECT_EQ(verdict(solve(column(BoundaryMethod{}))), "Proved the best possible among boundaries on this grid.");
    EXPECT_EQ(verdict(solve(column(BoxMethod{.solver = BoxMethod::Solver::sens_topal, .size = small_boxes.size}))),
              "Nothing is proved about how near the best this is.");
    EXPECT_EQ(verdict(solve(column(BoxMethod{.size = small_boxes.size, .shaper = true}))),
              "Nothing is proved about how near the best this is.");
}

TEST(Verdict, NamesTheRulesThatTheMethodDoesNotKeep) {
    Rules rules = on_cells({1, 1, 1});
    rules.pillar = {1, 0, 0};
    rules.cutoff.head_grade = 20;
    std::vector<std::string> warned;
    const Design design = solve(column(EnvelopeMethod{.size = small_boxes.size}, rules),
                                {.on_warning = [&](const Warning& w) { warned.push_back(w.key); }});
    EXPECT_EQ(verdict(design),
              "Proved the best possible among unions of minimum stopes on this grid. Neither the method nor its bound "
              "keeps pillar, cutoff.");
    EXPECT_EQ(warned, (std::vector<std::string>{"stopes.pillar", "stopes.cutoff"}));
}

TEST(Verdict, CoversOffsetsThatWereNotTried) {
    const Problem problem =
        column(BoxMethod{.size = small_boxes.size, .levels = Planes{.spacing = 3, .auto_base = true}});
    EXPECT_EQ(verdict(solve(problem)), "Proved the best possible among boxes on this grid, at any offset.");
    const Design hurried = solve(problem, {.time_limit = 1e-9});
    EXPECT_EQ(hurried.value, 48);
    EXPECT_EQ(hurried.proof.value().offsets_tried, 1);
    EXPECT_EQ(verdict(hurried),
              "Proved within 60 % of the best possible among boxes on this grid, at any offset. The time limit ended "
              "the search.");
    const std::atomic<bool> cancelled = true;
    EXPECT_EQ(solve(problem, {.cancel = &cancelled}).stop_reason, StopReason::interrupted);
}

TEST(Verdict, AnOffsetWithNoRoomIsPassedOverEvenIfItIsTheFirst) {
    const Model model(blocks_of({4, 4, 6}, {1, 1, 1}, [](Cell) { return 1; }));
    Rules rules = on_cells({1, 1, 1});
    rules.sill_pillars = {{0, 2}};
    const SliceMethod slices{.levels = {.spacing = 16, .auto_base = true}, .sections = {.spacing = 4}, .width = {2, 4}};
    rules.pillar = {0, 0, 12};
    EXPECT_NEAR(solve(Problem(model, by_value(), rules, slices)).value, 64, 1e-6);
}

TEST(Verdict, OnSlicesCoversOnlyTheTubesAndOffsetsThatWereTried) {
    Rules rules = on_cells({1, 1, 1});
    rules.sill_pillars = {{4, 4.5}};
    SliceMethod slices{.levels = {.spacing = 5}, .sections = {.spacing = 2}, .width = {2, 2}};
    const Design design = solve(column(slices, rules));
    EXPECT_EQ(verdict(design),
              "Proved the best possible in these levels and sections. Paying rock worth 20 lies in slivers too small "
              "for a tube, and is not counted.");
    slices.levels.auto_base = true;
    rules.max_waste = 0.1;
    EXPECT_EQ(verdict(solve(column(slices, rules))).find("any offset"), std::string::npos);
    Design loose = design;
    loose.proof = {.bound = 1.5 * design.value,
                   .layouts = Proof::Layouts::tubes,
                   .offsets_tried = 5,
                   .covers_all_offsets = false,
                   .ground_searched = 0.5,
                   .relaxed_rules = {"min_dip"}};
    EXPECT_EQ(verdict(loose),
              "Proved within 33.4 % of the best possible in these levels and sections, at the 5 offsets in "
              "offsets.csv. The bound "
              "counts all the paying rock that was not searched. The bound does not allow for min_dip, so the true gap "
              "may be smaller.");
}

TEST(Verdict, SaysThatNoStopePaysOnlyIfThatIsProved) {
    Rules rules = on_cells({1, 1, 1});
    rules.cutoff.head_grade = 11;
    EXPECT_EQ(verdict(solve(column(small_boxes, rules))), "No stope pays among boxes on this grid.");
    const Problem sloping =
        column(SliceMethod{.levels = {.spacing = 3, .base = 2}, .sections = {.spacing = 2}, .width = {1, 2}}, rules);
    EXPECT_EQ(verdict(solve(sloping)), "No stope pays in these levels and sections.");
    // A gap of 1 is met by the bound from rays, which knows no cut-off.
    EXPECT_EQ(verdict(solve(sloping, {.gap = 1})),
              "No paying stope was found, but it is not proved that there is none.");
    EXPECT_EQ(
        verdict(solve(column(BoxMethod{.solver = BoxMethod::Solver::sens_topal, .size = small_boxes.size}, rules))),
        "No paying stope was found.");
}

Layout layout_of(const Box& box, double bound) {
    Layout layout;
    layout.stopes.emplace_back().solid = box_mesh(box);
    layout.proof = Proof{.bound = bound};
    layout.stop_reason = StopReason::optimal;
    return layout;
}

TEST(Conclusion, AMethodThatFailsTheCheckLosesItsProofAndEndsTheProgram) {
    const Design design = conclude(column(small_boxes), layout_of({{0, 0, 2}, {2, 2, 4}}, 80));
    EXPECT_FALSE(design.proof);
    EXPECT_EQ(design.stop_reason, StopReason::finished);
    EXPECT_EQ(verdict(design), "1 of 1 stopes breaks a rule: 1 size. Nothing is proved.");
    const ModelFile source;
    const Results results{source, "run", "packing", design, stope_table(design), {}, {}, "", 0, 0, {}};
    EXPECT_EQ(results.table.column("RESULT")[0], 0);
    EXPECT_EQ(results.table.column("FAULTS").text(0), "size");
    try {
        refuse_own_faults(results);
        FAIL() << "it was let through";
    } catch (const BadInput&) {
        FAIL() << "that would be status 2, which blames the input";
    } catch (const std::runtime_error& error) {
        EXPECT_NE(std::string(error.what()).find("a fault in Stopewright"), std::string::npos);
    }
}

TEST(Conclusion, ABoundIsNeverMovedToTheValue) {
    const Box best{{0, 0, 2}, {2, 2, 5}};
    EXPECT_THROW(conclude(column(small_boxes), layout_of(best, 119.9)), std::logic_error);
    const Design short_of_it = conclude(column(small_boxes), layout_of(best, 120.1));
    EXPECT_EQ(short_of_it.proof.value().bound, 120.1);
    EXPECT_NE(short_of_it.stop_reason, StopReason::optimal);
    EXPECT_EQ(reported_bound(120, 120 - 1e-8, false, 1e-9), 120) << "rounding";
    EXPECT_THROW(reported_bound(-100, -100.1, false, 1e-9), std::logic_error);
    EXPECT_THROW(reported_bound(1, NAN, false, 1e-9), std::logic_error);
}

// The bound takes money later to be worth less. A negative rate, which no job may give, makes it false.
TEST(Conclusion, ASequenceWorthMoreThanItsBoundIsAnError) {
    sequencing::Rules rules;
    rules.tonnes_per_day = 100;
    std::vector<sequencing::Stope> stopes;
    for (int n = 0; n < 3; ++n)
        stopes.push_back({n + 1.0, "S", {{200.0 * n, 0, 0}, {200.0 * n + 10, 10, 10}}, 1000, 1000, 1e5 * (n + 1)});
    rules.discount_rate = 0.2;
    const sequencing::Ordering sound = order_stopes(sequencing::Panel(stopes, rules), sequencing::Solver::greedy, {});
    EXPECT_GT(sound.bound, sound.found.score.npv);
    EXPECT_EQ(sound.stop_reason, StopReason::finished);
    rules.discount_rate = -0.2;
    EXPECT_THROW(order_stopes(sequencing::Panel(stopes, rules), sequencing::Solver::greedy, {}), std::logic_error);
}

}  // namespace
}  // namespace stopewright::test
