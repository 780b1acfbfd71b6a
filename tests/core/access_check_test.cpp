// The check names the rule for each kind of damage to a network of headings.
#include <gtest/gtest.h>

#include "support/mine_of_pods.h"

namespace stopewright::test {
namespace {

TEST(AccessCheck, FindsEachKindOfDamage) {
    const Problem problem = mine_of({6, 3, 4}, {{{{0, 10, 0}, {60, 20, 40}}, 1e4}});
    Access access = access_from({30, 300, 90});
    access.drives.style = DriveRules::Style::transverse;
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
    access.drives.style = DriveRules::Style::longitudinal;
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
    access.drives = {.style = DriveRules::Style::longitudinal, .drilled_from_below = true};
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

}  // namespace
}  // namespace stopewright::test
