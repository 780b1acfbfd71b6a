// Regions and zones that repeat, overlap or cut through blocks, and the methods that must keep to them.
#include <gtest/gtest.h>

#include "core/foundation/base/random.h"
#include "core/foundation/geometry/clipper.h"
#include "core/foundation/geometry/outlines.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

// How many cells of a flat model 8 by 8 may be mined.
int cells_within(const Region& region) {
    Rules rules = on_cells({1, 1, 1});
    rules.include = {region};
    const Design design = solve(Problem(Model(blocks_of({8, 8, 1}, {1, 1, 1}, [](Cell) { return 1; })), by_value(),
                                        rules, BoxMethod{.size = {{1, 1, 1}}}));
    EXPECT_EQ(in_words(design.faults), "");
    return static_cast<int>(design.stopes.size());
}

TEST(Regions, OutlinesThatRepeatOverlapOrAbutCountTheirGroundOnce) {
    EXPECT_EQ(cells_within(OutlineRegion{{rectangle(0, 0, 2.6, 8), rectangle(0, 0, 2.6, 8, 20)}}), 16);
    EXPECT_EQ(cells_within(OutlineRegion{{rectangle(0, 0, 2.6, 8), rectangle(0, 0, 2.6, 8)}}), 16);
    EXPECT_EQ(cells_within(OutlineRegion{{rectangle(0, 0, 2.6, 8), rectangle(1, 0, 2.7, 8)}}), 16);
    EXPECT_EQ(cells_within(OutlineRegion{{rectangle(0, 0, 2.6, 8), rectangle(2.6, 0, 4, 8)}}), 32);
    EXPECT_EQ(cells_within(OutlineRegion{{ring({{0, 0}, {8, 8}, {8, 0}, {0, 8}})}}), 24) << "a figure of eight";
    EXPECT_EQ(cells_within(OutlineRegion{{rectangle(0, 0, 4, 8), rectangle(0.02, 0.02, 3.98, 7.98)}}), 32)
        << "drawn twice";
    const auto lease = rectangle(0, 0, 8, 8), hole = rectangle(1, 1, 7, 7), island = rectangle(3, 3, 5, 5);
    EXPECT_EQ(cells_within(OutlineRegion{{lease, hole, island}}), 64 - 36 + 4);
    EXPECT_EQ(cells_within(OutlineRegion{{lease, lease, hole, hole, island, island}}), 64 - 36 + 4);
}

TEST(Regions, SolidsAndSurfacesThatOverlapCountTheirGroundOnce) {
    const auto slab = [](double west, double east) { return world_mesh(box_mesh({{west, 0, 0}, {east, 8, 1}})); };
    EXPECT_EQ(cells_within(SolidRegion{{slab(0, 2.6), slab(0, 2.6)}}), 16);
    EXPECT_EQ(cells_within(SolidRegion{{slab(0, 2.6), slab(2.4, 4)}}), 32);
    EXPECT_EQ(cells_within(SolidRegion{{slab(0, 2.6), slab(0, 2.6), slab(2.6, 4), slab(2.6, 4)}}), 32);
    EXPECT_EQ(cells_within(SolidRegion{{slab(0, 2.6), slab(0, 2.6), slab(2.61, 4)}}), 24);
    const WorldMesh slope{{{0, 0, 1.4}, {8, 0, 0.6}, {8, 8, 0.6}, {0, 8, 1.4}}, {{0, 1, 2}, {0, 2, 3}}};
    EXPECT_EQ(cells_within(BelowRegion{{slope, slope}}), 32);
}

TEST(Regions, ThePrismOfRandomOutlinesHoldsJustThePointsInsideAnyOfThem) {
    for (int seed = 0; seed < 40; ++seed) {
        Random random(seed);
        std::vector<Polyline> outlines(3);
        for (int n = 0; n < 3; ++n) {
            for (int corner = 0; corner < 6; ++corner)
                outlines[n].points.push_back({1.0 * random.between(0, 9), random.uniform(0, 9), 1.0 * n});
            outlines[n].points.push_back(outlines[n].points[0]);
        }
        const Clipper prism(prism_of(outlines, 0, 1).solid);
        for (int n = 0; n < 200; ++n) {
            const Vec3 point{random.uniform(0, 9), random.uniform(0, 9), 0.5};
            const auto winds_oddly = [&](const Polyline& outline) {
                double angle = 0;
                for (std::size_t at = 1; at < outline.points.size(); ++at) {
                    const Vec3 a = outline.points[at - 1] - point, b = outline.points[at] - point;
                    angle += std::atan2(cross(a, b).z, a.x * b.x + a.y * b.y);
                }
                return std::lround(angle / radians(360)) % 2 != 0;
            };
            const Box probe = Box{point, point}.grown(1e-6);
            EXPECT_NEAR(prism.inside(probe).volume / probe.volume(), std::ranges::any_of(outlines, winds_oddly) ? 1 : 0,
                        1e-3)
                << "seed " << seed;
        }
    }
}

// The zone of the one stope that fills a model 4 long, by each way of finding it.
std::set<std::string> zones_found(const std::vector<double>& values, const std::vector<Zone>& zones) {
    Rules rules = on_cells({4, 2, 2});
    rules.zones = zones;
    const Problem boxes(Model(blocks_of({4, 1, 1}, {1, 2, 2}, [&](Cell c) { return values[c[0]]; })), by_value(), rules,
                        BoxMethod{.size = {{4, 2, 2}}});
    const Problem slices =
        boxes.with(SliceMethod{.levels = {.spacing = 2}, .sections = {.spacing = 4}, .width = {2, 2}});
    std::set<std::string> found;
    for (const Design& design : {solve(boxes), solve(slices), evaluate(boxes, {box_stope({{}, {4, 2, 2}})})}) {
        EXPECT_EQ(in_words(design.faults), "");
        found.insert(design.stopes.at(0).zone);
    }
    return found;
}

TEST(Zones, AStopeFollowsTheOneWithMostOfItsPayingRockAndTheOutsideCountsAsOne) {
    const auto zone = [](const char* name, double west, double east) {
        return Zone{name, BoxRegion{{west, 0, 0}, {east, 2, 2}}};
    };
    EXPECT_EQ(zones_found({9, 9, 9, 9}, {zone("A", 0, 1.9)}), std::set<std::string>{""});
    EXPECT_EQ(zones_found({9, 9, 9, 9}, {zone("A", 0, 2.1)}), std::set<std::string>{"A"});
    EXPECT_EQ(zones_found({9, 9, 9, 9}, {zone("A", 0, 2)}), std::set<std::string>{"A"}) << "a tie";
    EXPECT_EQ(zones_found({9, -1, -1, -1}, {zone("A", 0, 1)}), std::set<std::string>{"A"})
        << "though the waste is outside";
    EXPECT_EQ(zones_found({-1, -1, -1, 9}, {zone("A", 0, 3)}), std::set<std::string>{""});
    EXPECT_EQ(zones_found({9, 9, 9, 9}, {zone("A", 0, 1.2), zone("B", 1.2, 2.7)}), std::set<std::string>{"B"})
        << "with no majority";
    EXPECT_EQ(zones_found({9, 9, 9, 9}, {zone("A", 0, 1.5), zone("B", 0, 1.4)}), std::set<std::string>{""})
        << "one within the other";
    EXPECT_EQ(zones_found({9, 9, 9, 9}, {{"A", OutlineRegion{{rectangle(0, 0, 1.9, 2), rectangle(0, 0, 1.9, 2, 5)}}}}),
              std::set<std::string>{""});
}

TEST(Sills, SlicesMineOnBothSidesOfEachAndKeepTheLevelsPillar) {
    Rules rules = on_cells({1, 1, 1});
    rules.sill_pillars = {{14, 15}, {6, 6.5}};
    const Model model(blocks_of({4, 2, 21}, {1, 1, 1}, [](Cell) { return 1; }));
    const SliceMethod method{.levels = {.spacing = 20}, .sections = {.spacing = 4}, .width = {2, 2}};
    EXPECT_NEAR(solve(Problem(model, by_value(), rules, method)).value, 8 * 18.5, 1e-6);
    rules.pillar[2] = 1;
    const Design design = solve(Problem(model, by_value(), rules, method));
    EXPECT_EQ(in_words(design.faults), "");
    EXPECT_NEAR(design.value, 8 * (5.5 + 7.5), 1e-6);
    EXPECT_NEAR(design.proof.value().ore_not_covered, 8 * (4 + 1), 1e-6);
}

TEST(RaisesInBarredGround, NoneIsDrivenThroughAnyKindOfItAndAFixedOneIsRefused) {
    Blocks blocks = blocks_of({8, 8, 12}, {1, 1, 1}, [](Cell) { return 5; });
    blocks.fields["LAYER"] = blocks_of({8, 8, 12}, {1, 1, 1}, [](Cell c) { return c[2]; }).fields["V"];
    RaiseMethod method{.raises = 1, .height = {3, 12}, .max_radius = 4, .min_raise_dip = 70, .resolution = 1};
    std::vector<Rules> all(4, on_cells({1, 1, 1}));
    all[0].exclude = {FieldRegion{.field = "LAYER", .numbers = {4}}};
    all[1].sill_pillars = {{4.2, 4.4}};
    all[2].include = {
        SolidRegion{{world_mesh(box_mesh({{}, {8, 8, 4}})), world_mesh(box_mesh({{0, 0, 5}, {8, 8, 12}}))}}};
    all[3].exclude = {BoxRegion{{-5, -5, 4.4}, {13, 13, 4.6}, 0.3}};
    for (const Rules& rules : all) {
        method.given_raises = {{{4, 4, 0}, 12}};
        const Problem problem(Model(blocks), by_value(), rules, method);
        const RaiseLine raise = solve(problem).raises.at(0);
        EXPECT_EQ(std::pair(raise.foot.elevation, raise.top.elevation), std::pair(5.0, 12.0));
        method.given_raises[0].fixed = true;
        EXPECT_THROW(problem.with(method), BadInput);
    }
}

TEST(Shaper, KeepsJustTheWasteThatAStopeNeedsForItsHeadGrade) {
    Blocks blocks = blocks_of({4, 1, 1}, {1, 1, 1}, [](Cell c) { return c[0] == 1 ? 50 : -5; });
    blocks.fields["CU"] = {0.1, 0.2, 4, 0.1};
    Rules rules = on_cells({1, 1, 1});
    rules.cutoff = {.field = "CU", .head_grade = 1};
    const Design design =
        solve(Problem(Model(blocks), by_value(), rules, BoxMethod{.size = {{4, 1, 1}}, .shaper = true}));
    EXPECT_EQ(in_words(design.faults), "");
    EXPECT_NEAR(design.value, 45, 1e-9);
}

}  // namespace
}  // namespace stopewright::test
