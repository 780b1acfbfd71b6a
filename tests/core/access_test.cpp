// Development is laid out within its rules, and reaches the stopes that pay for it.
#include "core/design/development_tables.h"
#include "core/design/ledger.h"
#include "core/foundation/base/random.h"
#include "core/methods/access/course.h"
#include "core/methods/access/network.h"
#include "support/mine_of_pods.h"
#include "support/random_problem.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

Design barren() { return solve(mine_of({2, 2, 2}, {})); }

TEST(Course, EndsWhereItShouldWithinItsLengthsAndItsRadius) {
    for (int seed = 0; seed < seeds(200); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const access::Pose from{{0, 0, 0}, random.uniform(0, 7)};
        const access::Pose to{{random.uniform(-90, 90), random.uniform(-90, 90), random.uniform(-50, 50)},
                              random.uniform(0, 7)};
        const double least = 7 * std::abs(to.at.z);
        const std::vector<access::Course> courses = courses_between(from, to, 20, least, infinity);
        ASSERT_FALSE(courses.empty());
        EXPECT_LT(courses[0].length(), std::max(least, shortest_length(from, to, 20)) + 2 * std::numbers::pi * 20);
        for (const access::Course& course : courses) {
            ASSERT_LT(length(course.end().at - to.at) + length(course.end().ahead() - to.ahead()), 1e-5);
            ASSERT_GE(course.length(), least - 1e-9);
            for (const access::Bend& bend : course.bends) ASSERT_LE(std::abs(bend.curvature), 1.0 / 20 + 1e-12);
        }
    }
}

// The ends are those of the decline in Datamine's tutorial, which is drawn 874 long.
TEST(Decline, IsWithinOnePerCentOfWhatTheGradientForces) {
    Access access = access_from({6060.5, 4863.8, -20});
    access.decline.through = {{5766.4, 4275.1, -135}};
    const Design design = develop(barren(), access);
    EXPECT_EQ(in_words(design.faults), "");
    const double forced = 115 * std::sqrt(50);
    EXPECT_NEAR(design.development->least_decline, forced, 1e-6);
    EXPECT_GE(design.development->metres, forced);
    EXPECT_LE(design.development->metres, 1.01 * forced);
    EXPECT_NEAR(design.development->headings.at(0).points.back().north, 4275.1, 1e-6);
}

// The length in metres of a decline from a portal on flat ground, in a model with this many lengths to the metre.
double decline_from_the_surface(Units units, double metre) {
    const Lengths cell{10 * metre, 10 * metre, 10 * metre};
    Blocks waste = blocks_of({2, 2, 2}, cell, [](Cell) { return -100.0; });
    waste.units = units;
    const Problem problem{Model(waste), by_value(), on_cells(cell), BoxMethod{.size = {cell}}};

    const double ground = 200 * metre, wide = 5000 * metre;
    Access access = access_from({500 * metre, 0, ground});
    access.surface = {{{{-wide, -wide, ground}, {wide, -wide, ground}, {0, wide, ground}}, {{0, 1, 2}}}};
    access.cover = 10 * metre;
    access.decline.radius = 20 * metre;
    access.decline.profile = {5 * metre, 5.5 * metre};
    access.decline.through = {{500 * metre, 400 * metre, 150 * metre}};

    const Design design = develop(solve(problem), access);
    EXPECT_EQ(in_words(design.faults), "");
    return design.development->metres / metre;
}

TEST(Decline, LeavesAPortalOnTheSurfaceInFeetAsInMetres) {
    const double straight = std::hypot(400, 50);
    EXPECT_NEAR(decline_from_the_surface(Units::metres, 1), straight, 0.01 * straight);
    EXPECT_NEAR(decline_from_the_surface(Units::feet, 1 / 0.3048), straight, 0.01 * straight);
}

TEST(Decline, GoesRoundBarriersAndPassesTheCheck) {
    const Design empty = barren();
    double excess = 0;
    int in_the_way = 0;
    const int count = seeds(300);
    for (int seed = 0; seed < count; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const Vec3 from{500'000, 7'000'000, 300};
        const Vec3 to = from + Vec3{random.uniform(-500, 500), random.uniform(-500, 500), -random.uniform(5, 200)};
        Access access = access_from(world_point(from));
        access.decline.gradient = random.uniform(0.1, 0.17);
        access.decline.radius = random.uniform(15, 35);
        access.decline.through = {world_point(to)};
        if (seed % 2 == 0) access.portal_bearing = random.uniform(0, 360);
        const Design free = develop(empty, access);
        // Some stand on the way that it would take without them.
        const std::vector<WorldPoint>& way = free.development->headings.at(0).points;
        for (int n = 0; n < 8; ++n) {
            const Vec3 half{random.uniform(10, 90), random.uniform(10, 90), random.uniform(10, 200)};
            const Vec3 middle = coordinates(way[random.below(way.size())]) +
                                Vec3{random.normal(), random.normal(), 0} * (n < 3 ? 0 : 120);
            const Box around = Box{middle - half, middle + half}.grown(3 * access.decline.radius);
            if (!around.holds(from) && !around.holds(to))
                access.avoid.emplace_back(
                    BoxRegion{world_point(middle - half), world_point(middle + half), random.uniform(0, 10)});
        }
        in_the_way += check(mine_of({2, 2, 2}, {}), access, free).empty() ? 0 : 1;
        const Design design = develop(empty, access);
        ASSERT_EQ(in_words(design.faults), "");
        ASSERT_LT(length(coordinates(design.development->headings.at(0).points.back()) - to), 1e-5);
        ASSERT_GE(design.development->metres, design.development->least_decline);
        excess += design.development->metres / design.development->least_decline - 1;
    }
    EXPECT_GT(in_the_way, count / 2);
    EXPECT_LT(excess / count, 0.1);
}

TEST(Decline, APortalThatCannotReachTheOreIsRefusedWithTheLimitAndThePlace) {
    const Design design = solve(mine_of({6, 3, 4}, {{{{0, 10, 0}, {60, 20, 40}}, 1e4}}));
    const auto refusal = [&](const Access& access) -> std::string {
        try {
            develop(design, access);
        } catch (const BadInput& error) {
            return error.what();
        }
        return "";
    };
    EXPECT_NE(refusal(access_from({30, 25, 45})).find("(30, 25, 45) is within the stand-off of 40 from the stopes"),
              std::string::npos);
    Access walled = access_from({30, 600, 100});
    walled.avoid = {BoxRegion{{-1e5, 300, -1e4}, {1e5, 320, 1e4}}};
    const std::string said = refusal(walled);
    EXPECT_NE(said.find("access.avoid.0"), std::string::npos) << said;
    EXPECT_NE(said.find(", 324, "), std::string::npos) << said;
}

TEST(Paying, ARichPodFarAwayIsKeptAndAPoorOneDropped) {
    const Box body{{600, 10, 0}, {700, 20, 40}}, west{{0, 10, 0}, {20, 20, 20}}, east{{1280, 10, 0}, {1300, 20, 20}};
    const Design stopes = solve(mine_of({130, 3, 4}, {{body, 500}, {west, 400}, {east, 50}}));
    const Design design = develop(stopes, access_from({650, 300, 80}));
    EXPECT_EQ(in_words(design.faults), "");
    ASSERT_EQ(stopes.stopes.size(), 12);
    EXPECT_EQ(design.stopes.size(), 11);
    ASSERT_EQ(design.development->left_out.size(), 1);
    const UnpaidStope& poor = design.development->left_out[0];
    EXPECT_NEAR(poor.centre.east, 1290, 1e-6);
    // It is 580 from the body, and worth 200 of those metres.
    EXPECT_GT(poor.shortfall.value(), 380'000);
    Access everything = access_from({650, 300, 80});
    everything.leave_out_unpaying = false;
    EXPECT_GT(net_of_access(design), net_of_access(develop(stopes, everything)) + 300'000);
}

// With no time for a second round, the first network is kept, cut back to the stopes that pay.
TEST(Paying, HaulageIsOnTheTonnesThatRemainOnceANeighbourIsLeftOut) {
    const Problem plain =
        mine_of({12, 3, 2}, {{{{0, 10, 0}, {100, 20, 20}}, 2000}, {{{100, 10, 0}, {120, 20, 20}}, 1}});
    Rules rules = plain.rules();
    rules.backfill_dilution = {.thickness = 1, .density = 2};
    const Design stopes = solve(plain.under(rules, plain.method()));
    Access access = access_from({50, 300, 60});
    access.haulage_cost = 20;

    const Design design = develop(stopes, access, {.time_limit = 1e-9});

    ASSERT_EQ(design.development->left_out.size(), 1);
    double by_hand = 0;
    for (std::size_t n = 0; n < design.stopes.size(); ++n)
        by_hand += 20 * design.ledger->feed_of(n).tonnes * design.development->reaches[n].haul / 1000;
    EXPECT_NEAR(design.development->haulage_cost, by_hand, 1e-9 * by_hand);
}

TEST(Paying, EqualsBruteForceOnSmallNetworks) {
    int dropped = 0;
    for (int seed = 0; seed < seeds(300); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const int count = random.between(1, 8), size = random.between(2, 25);
        access::HeadingTree network;
        network.nodes.resize(1);
        network.obstacles.resize(count);
        for (int n = 1; n < size; ++n)
            network.nodes.push_back({.at = {},
                                     .parent = n - 1 - random.below(std::min(n, 4)),
                                     .line = random.below(2),
                                     .metres = 1.0 * random.below(30),
                                     .is_wanted = random.below(20) == 0});
        network.nodes[random.below(size)].raises.push_back(random.below(size));
        std::vector<double> worths;
        for (int n = 0; n < count; ++n) {
            network.ends.push_back({random.below(size), random.below(size + 1) - 1});
            worths.push_back(random.between(-10, 120));
        }
        const std::vector<double> costs{1, 2};
        const auto cost_of = [&](unsigned set) {
            std::set<int> driven;
            const std::function<void(int)> drive = [&](int n) {
                if (n < 0 || !driven.insert(n).second) return;
                drive(network.nodes[n].parent);
                std::ranges::for_each(network.nodes[n].raises, drive);
            };
            for (int n = 0; n < size; ++n) drive(network.nodes[n].is_wanted ? n : -1);
            double sum = 0;
            for (int n = 0; n < count; ++n) {
                if ((set >> n & 1U) == 0) continue;
                std::ranges::for_each(network.ends[n], drive);
                sum -= worths[n];
            }
            for (const int n : driven) sum += n > 0 ? network.nodes[n].metres * costs[network.nodes[n].line] : 0;
            return sum;
        };
        double least = infinity;
        std::vector<double> least_with(count, infinity);
        for (unsigned set = 0; set < 1U << count; ++set) {
            least = std::min(least, cost_of(set));
            for (int n = 0; n < count; ++n)
                if ((set >> n & 1U) != 0) least_with[n] = std::min(least_with[n], cost_of(set));
        }
        const access::Choice choice = choose(network, worths, costs);
        unsigned chosen = 0;
        for (int n = 0; n < count; ++n) {
            chosen |= choice.stopes[n] ? 1U << n : 0;
            dropped += choice.stopes[n] ? 0 : 1;
            EXPECT_NEAR(choice.shortfalls[n], least_with[n] - least, 1e-9);
        }
        EXPECT_NEAR(cost_of(chosen), least, 1e-9);
    }
    EXPECT_GT(dropped, 100);
}

TEST(Access, AStretchThatIsDrawnTwiceIsCountedOnce) {
    const Design stopes = solve(mine_of({4, 3, 2}, {{{{0, 10, 0}, {40, 20, 20}}, 1e4}}));
    const CentreLine drive{"drive", {{-100, -20, 0}, {50, -20, 0}}},
        decline{"decline", {{-300, -20, 25}, {-100, -20, 0}}};
    const auto metres_with = [&](std::vector<CentreLine> more) {
        Access access = access_from(decline.points[0]);
        access.drives.drilled_from_below = true;
        more.insert(more.begin(), {decline, drive});
        access.lines = more;
        const Design design = develop(stopes, access);
        EXPECT_EQ(in_words(design.faults), "");
        return design.development->metres;
    };
    const double once = metres_with({});
    EXPECT_NEAR(metres_with({{"reversed, with more points", {{50, -20, 0}, {7, -20.1, 0}, {-100, -20, 0}}}}), once,
                1e-6);
    EXPECT_NEAR(metres_with({{"runs on", {{0, -20, 0}, {80, -20, 0}}}}), once + 30, 1);
    EXPECT_NEAR(metres_with({{.name = "mined part", .points = {{-100, -20, 0}, {-40, -20, 0}}, .is_mined = true}}),
                once - 60, 1);
}

TEST(Access, PassesTheCheckUnderRandomMixesOfRules) {
    for (int seed = 0; seed < seeds(15); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        auto [problem, access] = random_mine(random, 4, 4);
        if (seed % 3 == 0) access.avoid = {BoxRegion{{100, -120, -50}, {200, -60, 150}, 5}};
        if (seed % 4 == 0) access.surface = {{{{-1e4, -1e4, 215}, {1e4, -1e4, 215}, {0, 1e4, 215}}, {{0, 1, 2}}}};
        const Design stopes = solve(problem), design = develop(stopes, access);
        ASSERT_EQ(in_words(design.faults), "");
        const Development& development = *design.development;
        EXPECT_EQ(design.stopes.size() + development.left_out.size(), stopes.stopes.size());
        for (const UnpaidStope& stope : development.left_out) EXPECT_TRUE(stope.shortfall) << stope.reason;
        EXPECT_GE(designed_decline(development), development.least_decline - 1e-6);
        EXPECT_GE(net_of_access(design), 0);
        if (seed % 5 == 0) {
            EXPECT_EQ(develop(stopes, access, {.threads = 1}).development->metres, development.metres);
        }
    }
}

}  // namespace
}  // namespace stopewright::test
