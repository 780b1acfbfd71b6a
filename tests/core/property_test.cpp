// Every method under random mixes of every rule. STOPEWRIGHT_SEEDS multiplies the number of problems.
#include <gtest/gtest.h>

#include "core/foundation/base/parallel.h"
#include "core/foundation/site/site.h"
#include "support/brute_force.h"
#include "support/random_problem.h"

namespace stopewright::test {
namespace {

// Whether our own stopes, read back as drawn ones, must keep the same rules and be worth the same. Where zones or their
// solids overlap, a block on their edge is shared out by an estimate, which can tip a near tie.
bool evaluates_alike(const Problem& problem) {
    const auto* boxes = std::get_if<BoxMethod>(&problem.method());
    if (boxes != nullptr ? boxes->shaper : !std::holds_alternative<SliceMethod>(problem.method())) return false;
    const std::vector<PlacedZone>& zones = problem.site().zones;
    return zones.size() == 1 || (zones.size() == 2 && zones[1].region->shape().layers == 1);
}

class EveryMethod : public testing::TestWithParam<int> {};

using Addition = void (*)(Random&, Draw&);

void try_mixes(int method, int count, const std::vector<Addition>& changes = {}) {
    // There are then many more tubes, or rules that no lattice closes the gap on.
    const bool is_slow = std::ranges::count(changes, &free_framework) + std::ranges::count(changes, &add_shaping) +
                             std::ranges::count(changes, &add_panels) +
                             std::ranges::count(changes, &add_cutoff_and_risk) >
                         0;
    int with_stopes = 0;
    for (int seed = 0; seed < count; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed, method);
        Draw draw = draw_problem(random, method, {10, 8, 8}, true);
        for (const Addition change : changes) change(random, draw);
        const Problem problem = draw.problem();
        Design design;
        // The last few per cent of a proof on sloping walls take nearly all the time, so only some seeds go that far.
        const bool is_brief = std::holds_alternative<SliceMethod>(problem.method()) && seed % 4 != 0;
        const double gap = !is_slow ? (is_brief ? 0.1 : 0.01) : (is_brief ? 1 : 0.2);
        ASSERT_NO_THROW(design = solve(problem, {.gap = gap, .seed = 1}));
        EXPECT_EQ(in_words(design.faults), "");
        if (design.proof) {
            EXPECT_GE(design.proof->bound, design.net_value());
        }
        with_stopes += design.stopes.empty() ? 0 : 1;
        if (!evaluates_alike(problem)) continue;
        const Design again = evaluate(
            draw.rules.auto_azimuth ? problem.at_azimuth(design.bases.at("azimuth"), problem.method()) : problem,
            design.stopes);
        EXPECT_EQ(in_words(again.faults), "") << "as drawn stopes";
        EXPECT_NEAR(again.value, design.value, 1e-5 * design.value) << "as drawn stopes";
    }
    EXPECT_GT(with_stopes,
              changes.empty() || changes == std::vector<Addition>{free_framework} ? count * 3 / 4 : count / 2);
}

TEST_P(EveryMethod, PassesTheCheckUnderRandomMixesOfRules) { try_mixes(GetParam(), seeds(GetParam() == 3 ? 24 : 60)); }

TEST(Property, BoxesPassTheCheckUnderEveryKindOfDilution) {
    for (int method = 0; method < 3; ++method) try_mixes(method, seeds(method == 0 ? 60 : 20), {add_dilution});
}

TEST(Property, SlicesPassTheCheckUnderEveryKindOfDilution) { try_mixes(3, seeds(16), {add_dilution}); }

TEST(Property, EveryMethodPassesTheCheckAtADesignCutoffAndAConfidence) {
    for (int method = 0; method < method_count; ++method)
        if (method != 3) try_mixes(method, seeds(method == 0 ? 40 : 6), {add_dilution, add_cutoff_and_risk});
    try_mixes(3, seeds(10), {add_dilution, add_cutoff_and_risk});
    try_mixes(3, seeds(10), {add_panels, add_shaping, add_cutoff_and_risk});
}

TEST(Property, AFrameworkThatTheSolverChoosesPassesTheCheck) {
    try_mixes(0, seeds(10), {free_framework});
    try_mixes(3, seeds(12), {free_framework});
    try_mixes(3, seeds(8), {add_dilution, free_framework});
}

TEST(Property, BoxesKeepTheirSpansAndSections) {
    try_mixes(0, seeds(30), {add_dilution, add_spans});
    try_mixes(0, seeds(40), {add_spans, tie_boxes});
}

TEST(Property, SlicesKeepEveryRuleOnShape) {
    try_mixes(3, seeds(16), {add_spans, add_shaping});
    try_mixes(3, seeds(10), {add_dilution, add_shaping});
    try_mixes(3, seeds(6), {free_framework, add_spans, add_shaping});
}

TEST(Property, PanelsPassTheCheck) {
    try_mixes(3, seeds(24), {add_panels});
    try_mixes(3, seeds(24), {add_panels, add_dilution, add_shaping});
}

TEST(Property, SlicesPassTheCheckUnderAllTheRulesAtOnce) {
    try_mixes(3, seeds(20), {add_panels, add_dilution, free_framework, add_spans, add_shaping});
    try_mixes(3, seeds(12), {add_panels, add_dilution, free_framework, add_spans, turn_zones});
}

// Whatever the clock cuts, what is left keeps the rules, and the bound still holds for the layout of a full run.
TEST(Property, SlicesPassTheCheckHoweverShortTheTime) {
    for (int seed = 0; seed < seeds(12); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed, 99);
        Draw draw = draw_problem(random, 3, {10, 8, 8}, true);
        for (const Addition change : {add_panels, add_dilution, add_shaping}) change(random, draw);
        SliceMethod& method = std::get<SliceMethod>(draw.method);
        method.max_step = 0.2;
        method.levels.auto_base = false;
        method.shaping.drives.reset();  // the bound counts only those that were found
        const Problem problem = draw.problem();
        const double best = solve(problem, {.gap = 1}).value;
        for (const double seconds : {0.002, 0.01, 0.04}) {
            const Design design = solve(problem, {.gap = 0.01, .time_limit = seconds});
            EXPECT_EQ(in_words(design.faults), "") << seconds;
            EXPECT_GE(design.proof.value_or(Proof()).bound, best * (1 - 1e-5)) << seconds;
        }
    }
}

TEST(Property, ZonesWithTheirOwnAzimuthsPassTheCheck) {
    try_mixes(0, seeds(20), {turn_zones});
    try_mixes(0, seeds(12), {tie_boxes, turn_zones});
    try_mixes(3, seeds(12), {add_shaping, turn_zones});
}

INSTANTIATE_TEST_SUITE_P(Property, EveryMethod, testing::Range(0, method_count));

// Each of the solids that pays and breaks no rule by itself. Their worth is the evaluation's and their faults are the
// check's, neither of which a solver has a hand in.
std::vector<Option> options_among(const Problem& problem, const std::vector<Box>& boxes) {
    std::vector<Option> options;
    within_threads(1, [&] {  // each is far too small to share
        for (const Box& box : boxes) {
            const Design alone = evaluate(problem, {box_stope(box)});
            if (alone.value > 0 && check(problem, alone).empty()) options.push_back({box, alone.value});
        }
    });
    return options;
}

// Every way to fix the levels.
std::vector<std::optional<Planes>> each_offset(const std::optional<Planes>& levels) {
    if (!levels || !levels->auto_base) return {levels};
    std::vector<std::optional<Planes>> all;
    for (int base = 0; base < levels->spacing; ++base)
        all.emplace_back(Planes{.spacing = levels->spacing, .base = base});
    return all;
}

TEST(Property, BoxesAndTheirBoundEqualBruteForce) {
    constexpr Cell shape{5, 4, 4};
    int with_stopes = 0;
    for (int seed = 0; seed < seeds(60); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Draw draw = draw_problem(random, 0, shape, false);
        BoxMethod method = std::get<BoxMethod>(draw.method);
        method.shaper = false;
        draw.rules.dilution = {};  // skins have a brute force of their own
        if (seed % 3 == 0) draw.rules.max_share = ShareCap{{.field = "G", .min = 10}, 0.4};
        if (seed % 4 == 0) draw.rules.flat_dilution = {0.1, {{"G", 1}}};
        const Problem problem = draw.problem().with(method);
        double best = 0;
        for (const std::optional<Planes>& levels : each_offset(method.levels)) {
            const Problem fixed = problem.with(BoxMethod{.size = method.size, .levels = levels});
            best = std::max(best, best_layout(options_among(fixed, all_boxes(shape, {2, 1, 2}, {3, 3, 2})),
                                              as_vector(draw.rules.pillar)));
        }
        const Design design = solve(problem, {.gap = 0});
        EXPECT_NEAR(design.value, best, 1e-6);
        EXPECT_GE(design.proof.value().bound, best - 1e-6);
        EXPECT_GE(solve(problem, {.time_limit = 1e-9}).proof.value().bound, best - 1e-6);
        with_stopes += best > 0 ? 1 : 0;
    }
    EXPECT_GT(with_stopes, 40);
}

TEST(Property, NoRunOfUprightStopesBeatsTheBoundOnSlices) {
    constexpr Cell shape{4, 7, 4};
    int with_stopes = 0;
    for (int seed = 0; seed < seeds(16); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Draw draw = draw_problem(random, 3, shape, false);
        draw.rules.strike_axis = Axis::x;
        draw.rules.dilution = {};
        draw.rules.sill_pillars = {};
        if (seed % 3 == 0) draw.rules.max_share = ShareCap{{.field = "G", .min = 10}, 0.3};
        draw.method = SliceMethod{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {1.5, 3.5}};
        const Vec3 pillar = as_vector(draw.rules.pillar);
        std::vector<Box> boxes;
        for (int near = 0; near < 14; ++near)
            for (int far = near + 3; far <= std::min(14, near + 7); ++far)
                boxes.push_back({{0, near / 2.0, 0}, {4 - pillar.x, far / 2.0, 4 - pillar.z}});
        const Problem problem = draw.problem();
        const double best = best_layout(options_among(problem, boxes), pillar);
        EXPECT_GE(solve(problem).proof.value().bound, best - 1e-6);
        with_stopes += best > 0 ? 1 : 0;
    }
    EXPECT_GT(with_stopes, seeds(16) * 3 / 8);
}

TEST(Property, NoUnionOfMinimumStopesBeatsTheBoundOnEnvelopes) {
    constexpr Cell shape{4, 3, 3};
    for (int seed = 0; seed < seeds(40); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Draw draw = draw_problem(random, 4, shape, false);
        const Design design = solve(draw.problem().with(EnvelopeMethod{.size = {{2, 2, 2}}}), {.gap = 0});

        Rules ground = on_cells({1, 1, 1});
        std::tie(ground.include, ground.exclude, ground.sill_pillars, ground.mining_recovery) =
            std::tie(draw.rules.include, draw.rules.exclude, draw.rules.sill_pillars, draw.rules.mining_recovery);
        const Problem bare(Model(draw.blocks), draw.economics, ground, BoxMethod{.size = {{2, 2, 2}}});
        std::vector<Box> allowed = all_boxes(shape, {2, 2, 2}, {2, 2, 2});
        std::erase_if(allowed, [&](const Box& box) { return !check(bare, evaluate(bare, {box_stope(box)})).empty(); });
        std::vector<Option> cells;
        for (const Box& cell : all_boxes(shape, {1, 1, 1}, {1, 1, 1}))
            cells.push_back({cell, evaluate(bare, {box_stope(cell)}).value});
        double best = 0;
        for (unsigned set = 0; set < 1U << allowed.size(); ++set) {
            double value = 0;
            for (const auto& [cell, worth] : cells) {
                bool is_taken = false;
                for (std::size_t n = 0; n < allowed.size(); ++n)
                    is_taken = is_taken || ((set >> n & 1U) != 0 && allowed[n].holds(cell));
                value += is_taken ? worth : 0;
            }
            best = std::max(best, value);
        }
        EXPECT_LE(design.value, best + 1e-6);
        EXPECT_GE(design.proof.value().bound, best * (1 - 1e-6));
    }
}

}  // namespace
}  // namespace stopewright::test
