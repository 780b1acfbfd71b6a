// Cut-and-fill: the best lift against every lift there is, the check of its rules, and the check of its schedule.
#include "core/foundation/base/random.h"
#include "stopewright/schedule.h"
#include "support/mine_of_pods.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

using RuleNames = std::set<std::string>;

// Tries every lift on one floor of cells of 1, whose walls turn by at most one cell in each strip.
class EveryLift {
public:
    static constexpr int strips = 5, across = 8, least_width = 4, most_width = 5;

    explicit EveryLift(std::function<double(Cell)> value) : value_(std::move(value)) {}

    double best_value() {
        for (int first = 0; first < strips; ++first)
            for (int near = 0; near < across; ++near)
                for (int far = near; far <= across; ++far)
                    if (is_allowed(near, far)) extend(first, near, far, 0);
        return best_;
    }

private:
    static bool is_allowed(int near, int far) {
        return near >= 0 && far <= across && far - near >= least_width && far - near <= most_width;
    }

    // A wall that turns cuts one cell in half.
    double behind(int strip, int from, int to) const {
        double sum = 0;
        for (int cell = 0; cell < std::max(from, to); ++cell)
            sum += value_({strip, cell, 0}) * (cell < std::min(from, to) ? 1 : 0.5);
        return sum;
    }

    void extend(int strip, int near, int far, double so_far) {
        best_ = std::max(best_, so_far);
        if (strip == strips) return;
        for (int next_near = near - 1; next_near <= near + 1; ++next_near)
            for (int next_far = far - 1; next_far <= far + 1; ++next_far)
                if (is_allowed(next_near, next_far))
                    extend(strip + 1, next_near, next_far,
                           so_far + behind(strip, far, next_far) - behind(strip, near, next_near));
    }

    std::function<double(Cell)> value_;
    double best_ = 0;
};

TEST(Lifts, TheBestOnAFloorIsThatOfBruteForce) {
    Random random(29);
    for (int trial = 0; trial < 40; ++trial) {
        Grid<double> values({EveryLift::strips, EveryLift::across, 1});
        for (double& value : values.cells) value = random.uniform(-10, 12);
        const auto value_of = [&](Cell cell) { return values[cell]; };
        const Design design =
            solve({Model(blocks_of(values.shape, {1, 1, 1}, value_of)), by_value(), on_cells({1, 1, 1}),
                   CutAndFillMethod{.lift = 1, .width = {EveryLift::least_width, EveryLift::most_width}}});
        double best = 0;
        for (const Stope& lift : design.stopes) best = std::max(best, lift.value);
        EXPECT_NEAR(best, EveryLift(value_of).best_value(), 1e-6) << trial;
        EXPECT_GE(design.proof.value().bound, design.value - 1e-6);
        EXPECT_EQ(in_words(design.faults), "");
    }
}

// An upright vein 60 long, 10 wide and 15 high.
Problem vein_for_lifts(const CutAndFillMethod& method, Rules rules = on_cells({5, 5, 5})) {
    const Box vein{{20, 20, 10}, {80, 30, 25}};
    const auto value_of = [&](Cell c) {
        return vein.holds(Vec3{5 * c[0] + 2.5, 5 * c[1] + 2.5, 5 * c[2] + 2.5}) ? 2000.0 : -100.0;
    };
    return {Model(blocks_of({20, 10, 7}, {5, 5, 5}, value_of)), by_value(), std::move(rules), method};
}

TEST(Lifts, DriftsFillALiftExactly) {
    const Design whole = solve(vein_for_lifts({.lift = 5, .width = {5, 20}}));
    const Design drifts = solve(vein_for_lifts({.lift = 5, .width = {5, 20}, .drift_width = 4}));
    EXPECT_EQ(whole.stopes.size(), 3);
    EXPECT_EQ(drifts.stopes.size(), 9);
    EXPECT_NEAR(whole.value, 60 * 10 * 15 * 2000, 1e-3);
    EXPECT_NEAR(drifts.value, whole.value, 1e-3);
    EXPECT_EQ(in_words(drifts.faults), "");
}

TEST(Lifts, FillOnTheFloorDilutesEveryLiftButTheLowest) {
    Rules rules = on_cells({5, 5, 5});
    rules.backfill_dilution = {0.25, 2};
    const Design design = solve(vein_for_lifts({.lift = 5, .width = {5, 20}}, rules));
    ASSERT_EQ(design.stopes.size(), 3);
    for (const Stope& lift : design.stopes) {
        const double fill_tonnes = box_of(lift.solid).low.z > 11 ? 60 * 10 * 0.25 * 2 : 0;
        EXPECT_NEAR(lift.value, 60 * 10 * 5 * 2000 - fill_tonnes, 1e-3) << lift.name;
    }
}

TEST(Lifts, TheCheckFindsEachBrokenRule) {
    const CutAndFillMethod method{.lift = 5, .width = {5, 20}};
    const Design design = solve(vein_for_lifts(method));
    const auto rules_broken_under = [&](const CutAndFillMethod& other) {
        return rules_in(check(vein_for_lifts(other), design));
    };
    EXPECT_EQ(rules_broken_under(method), RuleNames{});
    EXPECT_EQ(rules_broken_under({.lift = 4, .width = {5, 20}}), RuleNames{"cut_and_fill.lift"});
    EXPECT_EQ(rules_broken_under({.lift = 5, .width = {5, 8}}), RuleNames{"width"});
    EXPECT_EQ(rules_broken_under({.lift = 5, .width = {5, 20}, .drift_width = 6}),
              RuleNames{"cut_and_fill.drift_width"});

    Design skewed = design;
    for (WorldPoint& corner : skewed.stopes[0].solid.points) corner.north += 0.2 * (corner.east - 20);
    EXPECT_EQ(rules_in(check(vein_for_lifts({.lift = 5, .width = {5, 20}, .max_strike_angle = 5}), skewed)),
              RuleNames{"max_strike_angle"});
}

TEST(Lifts, TheScheduleGoesUpOnCuredFillAndItsCheckKnowsThat) {
    const Design design =
        develop(solve(vein_for_lifts({.lift = 5, .width = {5, 20}, .drift_width = 5})), access_from({50, -250, 60}));
    ASSERT_EQ(design.stopes.size(), 6);
    ASSERT_EQ(in_words(design.faults), "");
    Operations operations{.discount_rate = 0.1,
                          .heading_metres_per_day = 10,
                          .stope_tonnes_per_day = 100,
                          .backfill = Backfill{.volume_per_day = 400, .cure_days = 14},
                          .direction = Operations::Direction::top_down};
    const Schedule schedule = plan(network_of(design, operations), {.periods = 12, .periods_a_year = 4});
    ASSERT_EQ(schedule.left_out.size(), 0);
    EXPECT_EQ(in_words(schedule.faults), "");

    Operations slower_cure = operations;
    slower_cure.backfill.value().cure_days = 400;
    EXPECT_EQ(rules_in(check(design, slower_cure, schedule)),
              (RuleNames{"schedule.attack_ramp", "schedule.lifts", "schedule.neighbours"}));
    Operations slower_lifts = operations;
    slower_lifts.zones[""].stope_tonnes_per_day = 50;
    EXPECT_EQ(rules_in(check(design, slower_lifts, schedule)), RuleNames{"schedule.rate"});

    operations.backfill.reset();
    EXPECT_THROW(network_of(design, operations), BadInput);
}

}  // namespace
}  // namespace stopewright::test
