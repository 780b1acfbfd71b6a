#include "core/design/development_tables.h"
#include "core/design/ledger.h"
#include "core/foundation/base/random.h"
#include "core/methods/access/course.h"
#include "core/methods/access/network.h"
#include "core/schedule/sequence/design_panel.h"
#include "support/problems.h"
#include "support/random_problem.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

using Style = DriveRules::Style;

// Cells of 10 from the origin, which lose money except in the pods.
Problem mine_of(Cell shape, const std::vector<std::pair<Box, double>>& pods) {
    const Blocks blocks = blocks_of(shape, {10, 10, 10}, [&](Cell c) {
        for (const auto& [pod, value] : pods)
            if (pod.holds(Vec3{10.0 * c[0] + 5, 10.0 * c[1] + 5, 10.0 * c[2] + 5})) return value;
        return -100.0;
    });
    return {Model(blocks), by_value(), on_cells({10, 10, 10}),
            BoxMethod{.size = {{20, 10, 20}}, .levels = Planes{.spacing = 20}}};
}

Access access_from(WorldPoint portal) {
    Access access{.portal = portal};
    access.decline.cost_per_metre = access.drives.cost_per_metre = 1000;
    return access;
}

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

TEST(AccessCheck, FindsEachKindOfDamage) {
    const Problem problem = mine_of({6, 3, 4}, {{{{0, 10, 0}, {60, 20, 40}}, 1e4}});
    Access access = access_from({30, 300, 90});
    access.drives.style = Style::transverse;
    const Design design = develop(solve(problem), access);
    ASSERT_EQ(in_words(design.faults), "");
    const auto under = [&](const std::function<void(Access&)>& change) {
        Access other = access;
        change(other);
        return rules_in(check(problem, other, design));
    };
    using Names = std::set<std::string>;
    EXPECT_EQ(under([](Access& a) { a.decline.gradient = 0.14; }), Names{"access.gradient"});
    EXPECT_EQ(under([](Access& a) { a.decline.radius = 40; }), Names{"access.radius"});
    EXPECT_EQ(under([](Access& a) { a.decline.standoff = 90; }), Names{"access.standoff"});
    EXPECT_EQ(under([](Access& a) { a.drives.standoff = 23; }), Names{"access.standoff"});
    EXPECT_EQ(under([](Access& a) {
                  a.avoid = {BoxRegion{{-1e3, 200, -1e3}, {1e3, 200.1, 1e3}}};
              }),
              Names{"access.standoff"});
    EXPECT_EQ(under([](Access& a) { a.portal->east += 1; }), Names{"access"});
    EXPECT_EQ(under([](Access& a) {
                  a.surface = {{{{-1e4, 290, 90}, {1e4, 290, 90}, {0, -1e3, -200}}, {{0, 1, 2}}}};
              }),
              Names{"access.cover"});
    const auto after = [&](const std::function<void(Heading&)>& damage) {
        Design damaged = design;
        Development development = *design.development;
        damage(development.headings[development.reaches[0].floor.heading]);
        damaged.development = std::make_shared<Development>(development);
        return in_words(check(problem, access, damaged));
    };
    EXPECT_NE(after([](Heading& h) {
                  h.points = {h.points[0], {h.points[0].east + 1, h.points[0].north, h.points[0].elevation}};
              }).find("no heading reaches its floor"),
              std::string::npos);
    EXPECT_NE(after([](Heading& h) { h.points[0].elevation += 0.5; }).find("does not start on its parent"),
              std::string::npos);
}

// A heading of ours, added to a finished design.
Design with_heading(Design design, int parent, const std::vector<Vec3>& points) {
    Development development = *design.development;
    Heading& added =
        development.headings.emplace_back(Heading{.name = "ADDED", .kind = HeadingKind::crosscut, .parent = parent});
    for (std::size_t n = 0; n < points.size(); ++n) {
        added.points.push_back(world_point(points[n]));
        if (n > 0) development.metres += length(points[n] - points[n - 1]);
    }
    design.development = std::make_shared<Development>(development);
    return design;
}

TEST(AccessCheck, FindsARampThatLeavesNoPillarFromItsDrive) {
    const Problem problem = mine_of({8, 3, 4}, {{{{0, 10, 0}, {80, 20, 40}}, 1e4}});
    Access access = access_from({30, 300, 90});
    access.drives.style = Style::longitudinal;
    const Design design = develop(solve(problem), access);
    const std::vector<Heading>& headings = design.development->headings;
    const auto drive = std::ranges::max_element(
        headings, {}, [](const Heading& each) { return each.kind == HeadingKind::ore_drive ? each.metres : 0; });
    const Vec3 start = coordinates(drive->points[0]),
               along = (coordinates(drive->points.back()) - start) * (1 / drive->metres);
    const auto faults_with = [&](Vec3 end) {
        return rules_in(
            check(problem, access, with_heading(design, static_cast<int>(drive - headings.begin()), {start, end})));
    };
    EXPECT_EQ(faults_with(start + along * 30 + Vec3{0, 0, 4}), std::set<std::string>{"access.pillar"});
    EXPECT_EQ(faults_with(start + along * 30 + Vec3{0, 0, 2}), std::set<std::string>());
}

TEST(AccessCheck, FindsAHeadingInThePillarBetweenLevels) {
    const Problem solid = mine_of({4, 3, 6}, {{{{0, 10, 0}, {40, 20, 20}}, 1e4}, {{{0, 10, 40}, {40, 20, 60}}, 1e4}});
    Rules rules = solid.rules();
    rules.pillar = {0, 0, 20};
    const Problem with_pillar = solid.under(rules, solid.method());
    const Access access = access_from({30, 300, 90});
    EXPECT_EQ(rules_in(check(with_pillar, access, develop(solve(solid), access))),
              std::set<std::string>{"access.sill"});
    const Design design = develop(solve(with_pillar), access);
    EXPECT_EQ(in_words(design.faults), "");
    EXPECT_EQ(design.stopes.size(), 4U);
}

TEST(AccessCheck, FindsANetworkThatLeavesNoOrderWithoutFill) {
    const Problem problem = mine_of({4, 3, 2}, {{{{0, 10, 0}, {40, 20, 20}}, 1e4}});
    Access access = access_from({-200, 15, 20});
    access.drives = {.style = Style::longitudinal, .drilled_from_below = true};
    access.is_unfilled = true;
    Design design = develop(solve(problem), access);
    ASSERT_EQ(in_words(design.faults), "");
    // The nearer stope is now reached by way of the further one.
    const int nearer = design.development->reaches[0].haul < design.development->reaches[1].haul ? 0 : 1;
    const Chainage far_end = design.development->reaches[1 - nearer].floor;
    const Vec3 start = coordinates(design.development->headings[far_end.heading].points.back());
    design = with_heading(design, far_end.heading, {start, {20.0 * nearer + 10, start.y, start.z}});
    Development development = *design.development;
    development.headings.back().parent_chainage = far_end.metres;
    development.reaches[nearer].floor = {static_cast<int>(development.headings.size()) - 1, 20};
    design.development = std::make_shared<Development>(development);
    EXPECT_EQ(rules_in(check(problem, access, design)), std::set<std::string>{"access.order"});
    access.is_unfilled = false;
    EXPECT_EQ(in_words(check(problem, access, design)), "");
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

struct RandomMine {
    Problem problem;
    Access access;
};

RandomMine random_mine(Random& random, int most_pods, int largest) {
    std::vector<std::pair<Box, double>> pods;
    for (int n = random.between(1, most_pods); n > 0; --n) {
        const Vec3 low{20.0 * random.below(most_pods * 3), 10.0 * random.below(most_pods * 4),
                       20.0 * random.below(most_pods)};
        pods.emplace_back(Box{low, low + Vec3{20.0 * random.between(1, largest), 10.0 * random.between(1, 2),
                                              20.0 * random.between(1, 2)}},
                          random.uniform(20, 2000));
    }
    Access access =
        access_from({random.uniform(-300, 600), random.below(2) == 0 ? -250.0 : 450.0, random.uniform(0, 200)});
    access.drives.style = static_cast<Style>(random.below(3));
    access.drives.side = static_cast<DriveRules::Side>(random.below(3));
    access.drives.standoff = random.uniform(8, 25);
    access.decline.standoff = random.uniform(15, 50);
    access.drives.drilled_from_below = random.below(3) == 0;
    access.haulage_cost = random.below(2) * 20;
    if (random.below(3) == 0)
        access.raises = {{ServiceRaise::Use::ventilation, 3, 500}, {ServiceRaise::Use::ore_pass, 2, 500}};
    return {mine_of({32, 20, 12}, pods), access};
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

TEST(Access, TheOrderOnANetworkEqualsBruteForce) {
    int with_voids = 0;
    for (int seed = 0; seed < seeds(60); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        auto [problem, access] = random_mine(random, 1, 2);
        access.leave_out_unpaying = false;
        access.is_unfilled = seed % 2 == 0;
        const Design design = develop(solve(problem), access);
        sequencing::StopeList list = sequencing::stopes_of(design);
        std::vector<sequencing::Stope>& stopes = list.stopes;
        for (sequencing::Stope& stope : stopes) stope.value *= random.uniform(0.2, 1);
        sequencing::Rules rules;
        rules.discount_rate = 0.15;
        rules.development_crews = random.between(1, 2);
        rules.mining_crews = random.between(1, 2);
        rules.metres_per_day = 20;
        rules.prepared_per_day = 900;
        rules.tonnes_per_day = 100;
        rules.cure_days = 30.0 * (seed % 2);
        rules.whole_stopes = stopes.size() > 3 || seed % 3 != 0;
        if (stopes.size() > 6) continue;
        Operations operations{.heading_metres_per_day = 20, .stope_tonnes_per_day = 100};
        if (rules.is_filled()) operations.backfill.emplace();
        const sequencing::Panel panel = panel_of(network_of(design, operations), list, rules);
        with_voids += panel.has_voids ? 1 : 0;
        sequencing::Order order;
        for (int job = 0; job < panel.jobs(); ++job) order.push_back(job / panel.parts());
        double best = -infinity;
        do {
            if (const auto score = sequencing::Simulator(panel).play(order)) best = std::max(best, score->npv);
        } while (std::ranges::next_permutation(order).found);
        Watch watch;
        watch.gap = 0;
        EXPECT_NEAR(best_sequence(panel, watch).score.npv, best, 1e-3);
        EXPECT_GE(sequencing::Relaxation(panel).bound(sequencing::Simulator(panel)), best - 1e-3);
    }
    EXPECT_GT(with_voids, 20);
}

}  // namespace
}  // namespace stopewright::test
