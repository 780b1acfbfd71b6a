// The library's door: what it refuses, and that it owns what it is given and prints nothing.
#include <gtest/gtest.h>

#include <thread>

#include "support/random_problem.h"

namespace stopewright::test {
namespace {

static_assert(std::is_invocable_v<FrameworkToWorld, Vec3> && !std::is_invocable_v<FrameworkToWorld, WorldPoint> &&
              !std::is_invocable_v<FrameworkToWorld, ModelPoint>);
static_assert(!std::is_invocable_v<ModelToWorld, Vec3> && !std::is_invocable_v<WorldToFramework, Vec3>);
static_assert(!std::is_convertible_v<ModelBox, Box> && !std::is_convertible_v<Box, ModelBox> &&
              !std::is_convertible_v<WorldMesh, Mesh>);

Draw sound() {
    return {blocks_of({4, 4, 4}, {1, 1, 1}, [](Cell) { return 1; }), by_value(), on_cells({1, 1, 1}),
            BoxMethod{.size = {{2, 2, 2}}}};
}

std::string key_refused(const std::function<void(Draw&)>& change) {
    Draw draw = sound();
    change(draw);
    try {
        const Problem problem(Model(draw.blocks), draw.economics, draw.rules, draw.method);
    } catch (const BadInput& error) {
        return error.key();
    }
    return "nothing";
}

TEST(Library, RefusesBadInputWhenItIsMadeAndNamesTheKey) {
    EXPECT_EQ(key_refused([](Draw&) {}), "nothing");
    EXPECT_EQ(key_refused([](Draw& d) { d.blocks.centres.clear(); }), "centres");
    EXPECT_EQ(key_refused([](Draw& d) { d.blocks.centres[5].x = NAN; }), "centres");
    EXPECT_EQ(key_refused([](Draw& d) { d.blocks.centres[5].z += 0.5; }), "centres");
    EXPECT_EQ(key_refused([](Draw& d) { d.blocks.sizes = {{1, 0, 1}}; }), "sizes");
    EXPECT_EQ(key_refused([](Draw& d) { d.blocks.densities = {1, 1}; }), "densities");
    EXPECT_EQ(key_refused([](Draw& d) { d.blocks.fields["V"].pop_back(); }), "fields");
    EXPECT_EQ(key_refused([](Draw& d) { d.economics.field = ""; }), "economics");
    EXPECT_EQ(key_refused([](Draw& d) { d.economics = {.metals = {{.field = "V", .recovery = 90}}}; }),
              "economics.metals.0.recovery");
    EXPECT_EQ(key_refused([](Draw& d) { d.rules.block_size = {}; }), "model.block_size");
    EXPECT_EQ(key_refused([](Draw& d) { d.rules.pillar[1] = NAN; }), "stopes.pillar");
    EXPECT_EQ(key_refused([](Draw& d) {
                  d.rules.exclude = {SolidRegion{{{{{}, {}, {}}, {{0, 1, 2}}}}}};
              }),
              "stopes.exclude.0.solids");
    EXPECT_EQ(key_refused([](Draw& d) {
                  d.rules.include = {BelowRegion{{{{{}}, {{0, 1, 2}}}}}};
              }),
              "stopes.include.0.below");
    EXPECT_EQ(key_refused([](Draw& d) { d.method = BoxMethod{}; }), "stopes.size.min");
    EXPECT_EQ(key_refused([](Draw& d) { d.method = BoxMethod{.size = {{1.5, 2, 2}}}; }), "stopes.size.min");
    EXPECT_EQ(key_refused([](Draw& d) { d.method = SliceMethod{.width = {1, 2}}; }), "stopes.levels");
    EXPECT_EQ(key_refused([](Draw& d) { d.method = RaiseMethod{.height = {1, 2}}; }), "stopes.max_radius");
    EXPECT_EQ(key_refused([](Draw& d) {
                  d.economics = {.field = "V", .mining_cost = 9, .cost_per_depth = 1, .surface = 0};
                  d.rules.zones = {{.name = "CHEAP", .where = BoxRegion{{}, {1, 1, 1}}, .mining_cost = 3}};
              }),
              "stopes.zones.0");
}

TEST(Library, AProblemOutlivesItsInputsAndIsSolvedSilentlyFromSeveralThreads) {
    Random random(3);
    const Problem problem = draw_problem(random, 0, {10, 8, 8}, true).problem();
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    Design other;
    std::thread thread([&] { other = solve(problem, {.threads = 1}); });
    const Design design = solve(problem);
    thread.join();
    EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
    EXPECT_GT(design.value, 0);
    EXPECT_EQ(design.value, other.value);
}

TEST(Library, ATurnedModelGivesStopesAndAxesInTheWorld) {
    Draw draw = sound();
    draw.blocks.origin = {1000, 2000, 300};
    draw.blocks.angles[0] = 90;
    draw.method = BoxMethod{.size = {{4, 4, 2}}, .levels = Planes{.listed = {301, 303}}};
    const Design design = solve(Problem(Model(draw.blocks), draw.economics, draw.rules, draw.method));
    EXPECT_EQ(box_of(design.stopes.at(0).solid), (Box{{1000, 1996, 301}, {1004, 2000, 303}}));
    EXPECT_NEAR(design.along_strike[1], -1, 1e-12);
    EXPECT_NEAR(design.across_strike[0], 1, 1e-12);
}

}  // namespace
}  // namespace stopewright::test
