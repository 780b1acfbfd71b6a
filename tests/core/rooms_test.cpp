// Room-and-pillar: the pattern against brute force, the check of its rules, and the check of its schedule.
#include "core/foundation/base/random.h"
#include "stopewright/schedule.h"
#include "support/mine_of_pods.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

// A level reef 4 thick in cells of 2 by 2, with rock over and under it that no room would take.
Problem reef_for_rooms(const Grid<double>& values, const RoomAndPillarMethod& method) {
    const auto value_of = [&](Cell c) { return c[2] == 1 ? values[{c[0], c[1], 0}] : -1e4; };
    return {Model(blocks_of({values.shape[0], values.shape[1], 3}, {2, 2, 4}, value_of)), by_value(),
            on_cells({2, 2, 4}), method};
}

// Rooms two cells wide, round pillars of three cells by two. It tries every set of crossings; a room is then taken if
// it pays and has both of its own.
double best_rooms_at(const Grid<double>& values, int first_x, int first_y) {
    constexpr int room = 2, period_x = 5, period_y = 4;
    const auto value_in = [&](int x, int y, int length, int width) {
        double sum = 0;
        for_each_cell({{x, y, 0}, {x + length, y + width, 1}}, [&](Cell cell) { sum += 16 * values[cell]; });
        return sum;
    };
    const int along = (values.shape[0] - first_x - room) / period_x + 1,
              across = (values.shape[1] - first_y - room) / period_y + 1;
    double best = 0;
    for (int taken = 0; taken < 1 << (along * across); ++taken) {
        const auto is_taken = [&](int i, int j) {
            return i < along && j < across && (taken >> (i + along * j) & 1) != 0;
        };
        double sum = 0;
        for_each_cell({{}, {along, across, 1}}, [&](Cell c) {
            if (!is_taken(c[0], c[1])) return;
            const int x = first_x + c[0] * period_x, y = first_y + c[1] * period_y;
            sum += value_in(x, y, room, room);
            if (is_taken(c[0] + 1, c[1])) sum += std::max(0.0, value_in(x + room, y, period_x - room, room));
            if (is_taken(c[0], c[1] + 1)) sum += std::max(0.0, value_in(x, y + room, room, period_y - room));
        });
        best = std::max(best, sum);
    }
    return best;
}

TEST(Rooms, ThePatternIsThatOfBruteForceOverItsOffsets) {
    Random random(29);
    std::set<std::pair<int, int>> winners;
    for (int trial = 0; trial < 8; ++trial) {
        Grid<double> values({16, 13, 1});
        for (double& value : values.cells) value = random.uniform(-40, 100);
        const Design design = solve(reef_for_rooms(values, {.room_width = 4, .pillar = {6, 4}, .height = {4, 4}}));

        std::pair<double, std::pair<int, int>> best;
        for (int x = 0; x < 5; ++x)
            for (int y = 0; y < 4; ++y) best = std::max(best, {best_rooms_at(values, x, y), {x, y}});
        EXPECT_NEAR(design.value, best.first, 1e-6 * best.first) << trial;
        const Vec3 corner = box_of(design.stopes.at(0).solid).low;  // which is that of a crossing
        EXPECT_NEAR(std::fmod(corner.x, 10), 2 * best.second.first, 1e-6);
        EXPECT_NEAR(std::fmod(corner.y, 8), 2 * best.second.second, 1e-6);
        EXPECT_GE(design.proof.value().bound, best.first * (1 - 1e-9));
        EXPECT_EQ(in_words(design.faults), "");
        winners.insert(best.second);
    }
    EXPECT_GT(winners.size(), 3);
}

TEST(Rooms, TheCheckFindsEachBrokenRule) {
    const Grid<double> values({18, 18, 1}, 100);
    const RoomAndPillarMethod method{.room_width = 4, .pillar = {4, 4}, .height = {4, 4}};
    const Design design = solve(reef_for_rooms(values, method));
    EXPECT_EQ(in_words(design.faults), "");
    EXPECT_EQ(rules_in(check(reef_for_rooms(values, {.room_width = 3, .pillar = {5, 5}, .height = {4, 4}}), design)),
              std::set<std::string>{"room_and_pillar.pillar"});
    EXPECT_EQ(rules_in(check(reef_for_rooms(values, {.room_width = 4, .pillar = {4, 4}, .height = {2, 3}}), design)),
              std::set<std::string>{"room_and_pillar.height"});

    Design tilted = design;
    for (WorldPoint& corner : tilted.stopes[0].solid.points) corner.elevation += 0.1 * corner.east;
    RoomAndPillarMethod nearly_level = method;
    nearly_level.max_gradient = 0.05;
    EXPECT_EQ(rules_in(check(reef_for_rooms(values, nearly_level), tilted)),
              std::set<std::string>{"room_and_pillar.max_gradient"});
}

TEST(Rooms, APanelWaitsForOneThatLeadsToItAndIsNeverFilled) {
    const RoomAndPillarMethod method{.room_width = 4, .pillar = {4, 4}, .height = {4, 4}, .pillars_per_panel = 2};
    const Design design =
        develop(solve(reef_for_rooms(Grid<double>({26, 26, 1}, 2000), method)), access_from({20, -250, 40}));
    ASSERT_GT(design.stopes.size(), 6);
    ASSERT_EQ(in_words(design.faults), "");
    const Operations operations{
        .discount_rate = 0.1, .heading_metres_per_day = 10, .stope_tonnes_per_day = 50, .backfill = Backfill()};
    Schedule schedule = plan(network_of(design, operations), {.periods = 12, .periods_a_year = 4});
    ASSERT_EQ(schedule.left_out.size(), 0);
    EXPECT_EQ(in_words(schedule.faults), "");

    for (ScheduledWork& work : schedule.work) {
        EXPECT_NE(work.activity.kind, Activity::Kind::fill);
        if (work.activity.kind == Activity::Kind::stope) work = {work.activity, 5000, 5000 + work.activity.days};
    }
    EXPECT_EQ(rules_in(check(design, operations, schedule)), std::set<std::string>{"schedule.access"});
}

}  // namespace
}  // namespace stopewright::test
