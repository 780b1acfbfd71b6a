// The check passes a sound design, and names the rule for each kind of damage to it.
#include <gtest/gtest.h>

#include "support/problems.h"

namespace stopewright::test {
namespace {

using Names = std::set<std::string>;
using Damage = std::function<void(Design&)>;

// Moves the points of a mesh for which `which` holds.
void shift(WorldMesh& mesh, Vec3 by, const std::function<bool(Vec3)>& which = {}) {
    for (WorldPoint& point : mesh.points)
        if (!which || which(coordinates(point))) point = world_point(coordinates(point) + by);
}

class Check : public testing::Test {
protected:
    void solve_with(const Method& method) {
        problem_.emplace(Model(blocks), by_value(), rules, method);
        design = solve(*problem_);
        ASSERT_FALSE(design.stopes.empty());
        ASSERT_EQ(in_words(check(*problem_, design)), "");
    }

    Names broken_by(const Damage& damage) const {
        Design damaged = design;
        damage(damaged);
        return rules_in(check(*problem_, damaged));
    }

    // With just this solid in the design.
    Names broken_by(const Mesh& solid, const std::string& zone = "") const {
        return broken_by([&](Design& d) { d.stopes = {{.name = "S", .solid = world_mesh(solid), .zone = zone}}; });
    }
    Names broken_by(const Box& box, const std::string& zone = "") const { return broken_by(box_mesh(box), zone); }
    Names broken_by_both(const Mesh& a, const Mesh& b) const {
        return broken_by([&](Design& d) {
            d.stopes = {{.name = "A", .solid = world_mesh(a)}, {.name = "B", .solid = world_mesh(b)}};
        });
    }

    // Ore worth 10 in the west half, and 2 in the east; the top layer is waste.
    Blocks blocks = blocks_of({12, 12, 9}, {1, 1, 1}, [](Cell c) { return c[2] == 8 ? -1 : c[0] < 6 ? 10 : 2; });
    Rules rules = on_cells({1, 1, 1});
    Design design;

private:
    std::optional<Problem> problem_;
};

TEST_F(Check, ASolidMustBeClosedAndRightSideOut) {
    solve_with(BoxMethod{.size = {{4, 4, 4}}});
    EXPECT_EQ(broken_by([](Design& d) { d.stopes[0].solid.triangles.pop_back(); }), Names{"closed"});
    EXPECT_EQ(
        broken_by([](Design& d) { std::swap(d.stopes[0].solid.triangles[3][0], d.stopes[0].solid.triangles[3][1]); }),
        Names{"closed"});
    EXPECT_EQ(broken_by([](Design& d) {
                  for (auto& t : d.stopes[0].solid.triangles) std::swap(t[0], t[1]);
              }),
              Names{"closed"});
    EXPECT_EQ(broken_by([](Design& d) { d.stopes[0].solid.triangles[0][0] = 99; }), Names{"closed"});
    EXPECT_EQ(broken_by([](Design& d) { d.stopes[0].solid.points[0].east = NAN; }), Names{"closed"});
}

TEST_F(Check, BoxesKeepTheirSizesLevelsAndPillars) {
    rules.pillar = {2, 1, 0};
    solve_with(BoxMethod{.size = {{2, 2, 4}, Lengths{4, 3, 4}}, .levels = Planes{.spacing = 4}});
    EXPECT_EQ(broken_by(Box{{0, 0, 0}, {4.02, 2, 4}}), Names{"size"});
    EXPECT_EQ(broken_by(Box{{0, 0, 0}, {2, 1.98, 4}}), Names{"size"});
    EXPECT_EQ(broken_by([](Design& d) { d.stopes[0].solid.points[0].east += 0.3; }), Names{"size"});
    EXPECT_EQ(broken_by(Box{{0, 0, 0.02}, {2, 2, 4.02}}), Names{"levels"});
    EXPECT_EQ(broken_by(Box{{10.02, 0, 0}, {12.02, 2, 4}}), Names{"model"});
    const auto beside = [&](Vec3 low) {
        return broken_by_both(box_mesh({{0, 0, 0}, {2, 2, 4}}), box_mesh({low, low + Vec3{2, 2, 4}}));
    };
    EXPECT_EQ(beside({4, 0, 0}), Names{});
    EXPECT_EQ(beside({0, 3, 0}), Names{});
    EXPECT_EQ(beside({0, 0, 4}), Names{});
    EXPECT_EQ(beside({3.98, 0, 0}), Names{"pillar"});
    EXPECT_EQ(beside({0, 2.98, 0}), Names{"pillar"});
    EXPECT_EQ(beside({3.5, 2.5, 0}), Names{"pillar"}) << "corner to corner";
    EXPECT_EQ(beside({1.9, 1.9, 0}), Names{"overlap"});
    EXPECT_EQ(beside({0, 0, 0}), Names{"overlap"});
}

TEST_F(Check, SkinsMustBeWholeAndOnTheRightWalls) {
    rules.dilution = {0.4, 0.1};
    for (const double pillar : {0.0, 1.0}) {
        rules.pillar[1] = pillar;
        solve_with(BoxMethod{.size = {{4, 3, 4}}});
        const Box first = box_of(design.stopes[0].solid);
        EXPECT_EQ(broken_by([&](Design& d) { d.stopes[0].solid = d.stopes[0].undiluted; }), Names{"dilution"});
        EXPECT_TRUE(broken_by([&](Design& d) {
                        shift(d.stopes[0].solid, {0, -0.3, 0}, [&](Vec3 p) { return p.y == first.low.y; });
                    }).contains("dilution"));
    }
}

TEST_F(Check, EachKindOfGroundIsKept) {
    blocks.fields["CODE"] = blocks_of({12, 12, 9}, {1, 1, 1}, [](Cell c) {
                                return c == Cell{0, 0, 0} ? 2 : 1;
                            }).fields["V"];
    rules.sill_pillars = {{6.2, 6.4}};
    rules.exclude = {FieldRegion{.field = "CODE", .numbers = {2}}, BoxRegion{{5, 5, 0}, {6, 6, 1}, 1},
                     OutlineRegion{{rectangle(0, 9.5, 0.5, 10)}}};
    rules.include = {SolidRegion{{world_mesh(box_mesh({{0, 0, 0}, {10.5, 12, 9}})),
                                  world_mesh(box_mesh({{0, 0, 0}, {10.4, 12, 9}}))}},
                     OutlineRegion{{rectangle(0, 0, 12, 11)}}};
    solve_with(BoxMethod{.size = {{2, 2, 2}}});
    const auto at = [&](Vec3 low) { return broken_by(Box{low, low + Vec3{2, 2, 2}}); };
    EXPECT_EQ(at({1, 0, 0}), Names{});
    EXPECT_EQ(at({0.98, 0, 0}), Names{"exclude"});
    EXPECT_EQ(at({0.45, 8, 0}), Names{"exclude"});
    EXPECT_EQ(at({5.9, 5.9, 0}), Names{"exclude"});
    EXPECT_EQ(at({6.71, 6.71, 0}), Names{}) << "a stand-off is a true distance";
    EXPECT_EQ(at({6.69, 6.69, 0}), Names{"standoff"});
    EXPECT_EQ(at({2, 2, 4.22}), Names{"sill_pillars"});
    EXPECT_EQ(at({8.5, 2, 0}), Names{});
    EXPECT_EQ(at({8.56, 2, 0}), Names{"include"}) << "the ground that both solids hold must not make up for it";
    EXPECT_EQ(at({3, 9.02, 0}), Names{"include"});
}

TEST_F(Check, CutOffWasteAndZonesGoByTheRockInTheSolid) {
    rules.cutoff.head_grade = 6;
    rules.max_waste = 0.1;
    rules.zones = {
        {.name = "NORTH", .where = BoxRegion{{0, 8, 0}, {12, 12, 9}}, .size = Size{{2, 2, 4}}, .head_grade = 1}};
    solve_with(BoxMethod{.size = {{2, 2, 2}}});
    EXPECT_EQ(broken_by(Box{{5, 0, 0}, {7, 2, 2}}), Names{}) << "exactly on the limit";
    EXPECT_EQ(broken_by(Box{{5.01, 0, 0}, {7.01, 2, 2}}), Names{"cutoff"});
    EXPECT_EQ(broken_by(Box{{0, 0, 6.2}, {2, 2, 8.2}}), Names{});
    EXPECT_EQ(broken_by(Box{{0, 0, 6.21}, {2, 2, 8.21}}), Names{"max_waste"});
    EXPECT_EQ(broken_by(Box{{8, 7.1, 0}, {10, 9.1, 4}}, "NORTH"), Names{});
    EXPECT_EQ(broken_by(Box{{8, 6.9, 0}, {10, 8.9, 4}}, "NORTH"), Names{"zones"});
    EXPECT_EQ(broken_by(Box{{0, 7.1, 0}, {2, 9.1, 2}}), Names{"zones"});
    EXPECT_EQ(broken_by(Box{{8, 8, 0}, {10, 10, 2}}, "NORTH"), Names{"size"});
}

// A stope of the tube that starts at `x`, whose walls move across strike by `lean` going up and `turn` going along.
Mesh slice(double x, double near, double far, double lean = 0, double turn = 0) {
    std::array<Vec3, 8> corners;
    for (unsigned n = 0; n < 8; ++n) {
        corners[n] = Box{{x, near, 0}, {x + 4, far, 4}}.corner(n);
        corners[n].y += ((n & 4U) != 0 ? lean : 0) + ((n & 1U) != 0 ? turn : 0);
    }
    return hexahedron(corners);
}

TEST_F(Check, SlopingWallsKeepTheirWidthsAnglesTubesPillarsAndSteps) {
    rules.pillar = {0, 1, 0};
    solve_with(SliceMethod{.levels = {.spacing = 4},
                           .sections = {.spacing = 4},
                           .width = {2, 3},
                           .min_dip = {60, 45},
                           .max_strike_angle = 20,
                           .max_step = 0.5});
    EXPECT_EQ(broken_by(slice(0, 1, 3, 2.3, 0)), Names{});
    EXPECT_EQ(broken_by(slice(0, 1, 3, 2.4, 0)), Names{"min_dip"});
    EXPECT_EQ(broken_by(slice(0, 1, 3, 0, 1.45)), Names{});
    EXPECT_EQ(broken_by(slice(0, 1, 3, 0, 1.5)), Names{"max_strike_angle"});
    EXPECT_EQ(broken_by(slice(0, 1, 4.02)), Names{"width"});
    Mesh pinched = slice(0, 1, 3);
    pinched.points[2].y -= 0.02;
    EXPECT_EQ(broken_by(pinched), Names{"width"});
    EXPECT_EQ(broken_by(slice(0.02, 1, 3)), Names{"sections"});
    EXPECT_EQ(broken_by(Box{{0, 1, 0}, {4, 3, 3.9}}), Names{"levels"});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3, 2), slice(0, 4, 6, 2)), Names{}) << "though their bounds overlap";
    EXPECT_EQ(broken_by_both(slice(0, 1, 3, 2), slice(0, 4, 6, 1.98)), Names{"pillar"});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3, 2), slice(0, 4, 6, 0.5)), Names{"overlap"});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3), slice(4, 1.5, 3.5)), Names{});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3), slice(4, 1.5, 3.52)), Names{"max_step"});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3), slice(4, 5, 7)), Names{}) << "they do not meet";
}

TEST_F(Check, StepsMayBeLimitedInOneDirectionAlone) {
    const auto with_limits = [&](const Shaping& shaping) {
        solve_with(
            SliceMethod{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 3}, .shaping = shaping});
        return std::pair(broken_by_both(slice(0, 1, 3), slice(4, 1.6, 3.6)),
                         broken_by_both(slice(0, 1, 3), box_mesh({{0, 1.6, 4}, {4, 3.6, 8}})));
    };
    EXPECT_EQ(with_limits({.max_step_along_strike = 0.5}), std::pair(Names{"max_step"}, Names{}));
    EXPECT_EQ(with_limits({.max_step_up = 0.5}), std::pair(Names{}, Names{"max_step"}));
    EXPECT_EQ(with_limits({.max_step_along_strike = 0.6, .max_step_up = 0.6}), std::pair(Names{}, Names{}));
}

TEST_F(Check, AStopeKeepsTheRatioOfItsWidths) {
    solve_with(SliceMethod{
        .levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 4}, .shaping = {.max_side_ratio = 1.5}});
    for (const int corner : {2, 3, 6, 7}) {
        Mesh solid = slice(0, 1, 3);
        solid.points[corner].y += 1;
        EXPECT_EQ(broken_by(solid), Names{});
        solid.points[corner].y += 0.02;
        EXPECT_EQ(broken_by(solid), Names{"max_side_ratio"}) << corner;
    }
}

TEST_F(Check, StopesShareAnUprightWallOrStandThePillarApart) {
    rules.pillar = {0, 1, 0};
    const SliceMethod method{.levels = {.spacing = 4},
                             .sections = {.spacing = 4},
                             .width = {2, 3},
                             .shaping = {.inner_walls = InnerWalls::upright}};
    solve_with(method);
    EXPECT_EQ(broken_by_both(slice(0, 1, 3, 0, 1), slice(0, 3, 5, 0, 1)), Names{}) << "it may turn in plan";
    EXPECT_EQ(broken_by_both(slice(0, 1, 3, 0.02), slice(0, 3, 5, 0.02)), Names{"inner_walls"});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3), slice(0, 3.02, 5.02)), Names{"pillar"});
    EXPECT_EQ(broken_by_both(slice(0, 1, 3), slice(0, 3, 5, 0.5)), Names{"pillar"}) << "a wedge";
    EXPECT_EQ(broken_by_both(slice(0, 1, 3, 1), slice(0, 4, 6, 1)), Names{});

    rules.dilution = {0.3, 0.1};
    solve_with(method);
    const auto has_a_skin_beyond = [](const Stope& stope) {
        return box_of(stope.solid).high.y > box_of(stope.undiluted).high.y + 0.01;
    };
    ASSERT_FALSE(has_a_skin_beyond(design.stopes[0]));
    const double shared_wall = box_of(design.stopes[0].solid).high.y;
    EXPECT_TRUE(broken_by([&](Design& d) {
                    shift(d.stopes[0].undiluted, {0, -0.05, 0}, [&](Vec3 p) { return p.y > shared_wall - 1; });
                }).contains("inner_walls"));
    EXPECT_EQ(broken_by([](Design& d) { d.stopes.erase(d.stopes.begin() + 1); }), Names{"dilution"})
        << "its wall is then of rock";
}

TEST_F(Check, GroundThatIsDrawnUpToAStopeMayBeRoundedIntoIt) {
    for (const double depth : {0.0008, 0.01}) {
        rules.exclude = {BoxRegion{{4 - depth, 0, 0}, {12, 12, 9}}};
        solve_with(BoxMethod{.size = {{2, 2, 4}}});
        const bool is_rounding = depth < 0.001;
        EXPECT_EQ(broken_by(Box{{2, 0, 0}, {4, 2, 4}}), is_rounding ? Names{} : Names{"exclude"});
        EXPECT_EQ(design.stopes.size(), is_rounding ? 24U : 12U);
    }
}

TEST_F(Check, PlacedDivisionsKeepTheirLengthsTheirLinesAndTheirSills) {
    solve_with(SliceMethod{.levels = {.placed = {{2, 4, 2}}, .sills = {{1.5, 4}}},
                           .sections = {.placed = {{4, 6, 2}}, .aligned = true},
                           .width = {2, 3}});
    const auto beside = [&](const Box& box) { return broken_by_both(box_mesh({{0, 1, 0}, {4, 3, 2}}), box_mesh(box)); };
    EXPECT_EQ(beside({{4, 1, 0}, {10, 3, 2}}), Names{});
    EXPECT_EQ(beside({{4, 1, 0}, {9, 3, 2}}), Names{"sections"});
    EXPECT_EQ(beside({{5, 1, 0}, {9, 3, 2}}), Names{"sections"});
    EXPECT_EQ(beside({{0, 1, 2}, {4, 3, 4}}), Names{});
    EXPECT_EQ(beside({{2, 1, 2}, {6, 3, 4}}), Names{"sections"});
    EXPECT_EQ(beside({{4, 1, 0}, {8, 3, 4}}), Names{"levels"});
    EXPECT_EQ(beside({{0, 1, 2}, {4, 3, 6}}), Names{"sills"});
    EXPECT_EQ(beside({{0, 1, 4}, {4, 3, 8}}), Names{});
}

TEST_F(Check, AWallMayTwistNoMoreThanItsLimit) {
    solve_with(SliceMethod{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 4}, .max_twist = 10});
    const auto with_a_corner_out = [](double by) {
        Mesh solid = slice(0, 1, 3);
        solid.points[2].y += by;
        return solid;
    };
    // The two triangles of a 4 m square differ by about atan(by * sqrt(2) / 4).
    EXPECT_EQ(broken_by(with_a_corner_out(0.48)), Names{});
    EXPECT_EQ(broken_by(with_a_corner_out(0.52)), Names{"max_twist"});
}

TEST_F(Check, EachFaceKeepsItsOwnHydraulicRadius) {
    const SliceMethod method{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {1, 5}};
    const Names too_open{"max_hydraulic_radius"};
    rules.max_hydraulic_radius = {.hangingwall = 1.05};
    solve_with(method);
    const auto leaning = [](double near, double far) {
        Mesh solid = slice(0, 4, 7);
        for (Vec3& point : solid.points) point.y += point.z == 0 ? 0 : point.y == 4 ? near : far;
        return solid;
    };
    // A wall of 4 by s has a radius of 2 s / (4 + s), which is 1.05 where it leans by 1.88.
    EXPECT_EQ(broken_by(leaning(1.8, 2.5)), Names{}) << "only the footwall is over";
    EXPECT_EQ(broken_by(leaning(2, 1.8)), too_open);
    EXPECT_EQ(broken_by(leaning(-2.5, -1.8)), Names{});
    EXPECT_EQ(broken_by(leaning(-1.8, -2)), too_open);
    for (const Radii& radii : {Radii{.back = 0.75}, Radii{.ends = 0.75}}) {
        rules.max_hydraulic_radius = radii;
        solve_with(method);
        EXPECT_EQ(broken_by(slice(0, 1, 3.4)), Names{});
        EXPECT_EQ(broken_by(slice(0, 1, 3.45)), too_open);
        EXPECT_EQ(broken_by(slice(0, 1, 3.4, 2)), Names{}) << "the same back, and a longer rim to the same ends";
    }
}

TEST_F(Check, LimitsFromFieldsAreMeansOverTheSolid) {
    const auto field = [](double south, double north) {
        return blocks_of({12, 12, 9}, {1, 1, 1}, [=](Cell c) { return c[1] < 6 ? south : north; }).fields["V"];
    };
    blocks.fields.insert({{"LEAST", field(1, 3)}, {"DIP", field(NAN, 80)}, {"HEAD", field(NAN, 12)}});
    SliceMethod method{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 4}};
    method.shaping = {.min_width_field = "LEAST", .footwall_dip_field = "DIP"};
    solve_with(method);
    EXPECT_EQ(broken_by(slice(0, 1, 2, 2)), Names{});
    EXPECT_EQ(broken_by(slice(0, 5, 7)), Names{}) << "half in each, so it may be 2 wide";
    EXPECT_EQ(broken_by(slice(0, 5.1, 7.1)), Names{"width"});
    EXPECT_EQ(broken_by(slice(0, 7, 10, 0.7)), Names{});
    EXPECT_EQ(broken_by(slice(0, 7, 10, 0.72)), Names{"min_dip"});
    rules.cutoff = {.head_grade = 8, .head_grade_field = "HEAD"};
    solve_with(method);
    EXPECT_EQ(broken_by(slice(0, 4.5, 7.5)), Names{});
    EXPECT_EQ(broken_by(slice(0, 4.52, 7.52)), Names{"cutoff"});
}

TEST_F(Check, ATrueWidthIsSquareToTheWalls) {
    solve_with(SliceMethod{
        .levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 3}, .shaping = {.true_width = true}});
    EXPECT_EQ(broken_by(slice(0, 1, 3.5, 3)), Names{}) << "a slope of 3 in 4 leaves four fifths";
    EXPECT_EQ(broken_by(slice(0, 1, 3.48, 3)), Names{"width"});
    EXPECT_EQ(broken_by(slice(0, 1, 4.75, 0, 3)), Names{});
    EXPECT_EQ(broken_by(slice(0, 1, 4.77, 0, 3)), Names{"width"});
}

TEST_F(Check, ACornerIsOnAStructureOrClearOfIt) {
    const Mesh fault{{{-1, 5, -1}, {30, 5, -1}, {-1, 5, 30}}, {{0, 1, 2}}};
    solve_with(SliceMethod{.levels = {.spacing = 4},
                           .sections = {.spacing = 4},
                           .width = {2, 4},
                           .shaping = {.structure = Structure{{world_mesh(fault)}, 1}}});
    for (const double far : {4, 5, 6}) EXPECT_EQ(broken_by(slice(0, 2, far)), Names{});
    for (const double far : {4.02, 4.98, 5.02, 5.98}) EXPECT_EQ(broken_by(slice(0, 2, far)), Names{"structure"});
}

TEST_F(Check, LevelsKeepTheirGradientAndDrivesTheirSize) {
    SliceMethod method{.levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 3}};
    method.shaping.gradient = {0.1, 0};
    solve_with(method);
    const auto rising = [](double grade) {
        Mesh solid = slice(4, 1, 3);
        for (Vec3& point : solid.points) point.z += grade * point.x;
        return solid;
    };
    EXPECT_EQ(broken_by(rising(0.1)), Names{});
    EXPECT_EQ(broken_by(rising(0.09)), Names{"levels"});
    EXPECT_EQ(broken_by(rising(0)), Names{"levels"});

    method.shaping = {.drives = Drives{1, 1.5}};
    solve_with(method);
    const auto drive = [&](const Box& box) {
        return broken_by(
            [&](Design& d) { d.stopes = {{.name = "D", .solid = world_mesh(box_mesh(box)), .is_drive = true}}; });
    };
    EXPECT_EQ(drive({{0, 1, 4}, {4, 2, 5.5}}), Names{});
    EXPECT_NE(drive({{0, 1, 4}, {4, 2.1, 5.5}}), Names{});
    EXPECT_NE(drive({{0, 1, 4}, {4, 2, 5.6}}), Names{});
    EXPECT_NE(drive({{0, 1, 4.1}, {4, 2, 5.6}}), Names{});
}

TEST_F(Check, TiedBoxesLieWithinASection) {
    rules.pillar = {1, 0, 0};
    solve_with(BoxMethod{.size = {{2, 2, 2}}, .sections = Planes{.spacing = 4}});
    EXPECT_EQ(broken_by(Box{{1, 0, 0}, {3, 2, 2}}), Names{});
    EXPECT_EQ(broken_by(Box{{1.02, 0, 0}, {3.02, 2, 2}}), Names{"sections"});
}

TEST_F(Check, FrameworksKeepTheirOwnAxesAndThePillarBetweenThem) {
    rules.pillar = {0, 1, 0};
    rules.zones = {{.name = "EAST", .where = BoxRegion{{6, 0, 0}, {12, 12, 9}}, .azimuth = 90}};
    solve_with(BoxMethod{.size = {{4, 2, 4}}});
    EXPECT_EQ(broken_by(Box{{8, 0, 0}, {10, 4, 4}}, "EAST"), Names{});
    EXPECT_EQ(broken_by(Box{{8, 0, 0}, {12, 2, 4}}, "EAST"), Names{"size"});
    const auto beside = [&](double x) {
        return broken_by([&](Design& d) {
            d.stopes = {{.name = "A", .solid = world_mesh(box_mesh({{2, 0, 0}, {6, 2, 4}}))},
                        {.name = "B", .solid = world_mesh(box_mesh({{x, 0, 0}, {x + 2, 4, 4}})), .zone = "EAST"}};
        });
    };
    EXPECT_EQ(beside(7), Names{});
    EXPECT_EQ(beside(6.98), Names{"pillar"});
    EXPECT_EQ(beside(5.5), Names{"overlap"});
}

TEST_F(Check, DrawnStopesMayHaveASlopingFloorButNotSuchAWall) {
    const auto faults_of = [&](const Mesh& solid, const Drawn& shape) {
        return rules_in(
            evaluate(Problem(Model(blocks), by_value(), rules, shape), {{.solid = world_mesh(solid)}}).faults);
    };
    const Drawn steep{.width = Range{1, 3}, .min_dip = Dips{55, 55}};
    Mesh graded = slice(0, 1, 3);
    for (Vec3& point : graded.points) point.z += point.y / 7;
    EXPECT_EQ(faults_of(graded, steep), Names{});
    Mesh lying = slice(0, 1, 3, 8);
    for (Vec3& point : lying.points) point.z /= 4;
    EXPECT_EQ(faults_of(lying, steep), Names{"min_dip"});
    EXPECT_EQ(faults_of(slice(0, 1, 2, 3), {.size = Size{{4, 4, 4}}}), Names{"size"})
        << "though its bounds are that size";
}

TEST_F(Check, FlatStopesKeepTheirDip) {
    solve_with(SliceMethod{
        .is_flat = true, .levels = {.spacing = 4}, .sections = {.spacing = 4}, .width = {2, 3}, .max_dip = 10});
    const auto tilted = [](double rise) {
        Mesh mesh = box_mesh({{0, 0, 1}, {4, 4, 3}});
        for (Vec3& point : mesh.points) point.z += rise * point.x / 4;
        return mesh;
    };
    EXPECT_EQ(broken_by(tilted(0.7)), Names{});
    EXPECT_EQ(broken_by(tilted(0.72)), Names{"max_dip"});
    EXPECT_EQ(broken_by(Box{{0, 1, 1}, {4, 5, 3}}), Names{"panels"});
}

TEST_F(Check, AnEnvelopeIsAUnionOfMinimumStopesOnItsLevels) {
    solve_with(EnvelopeMethod{.size = {{2, 2, 2}}, .levels = Planes{.spacing = 2}});
    EXPECT_EQ(broken_by(Box{{0, 0, 0}, {5, 3, 4}}), Names{});
    EXPECT_EQ(broken_by(Box{{0, 0, 0}, {5, 1, 4}}), Names{"size"});
    EXPECT_EQ(broken_by(Box{{0, 0, 0}, {5, 3, 3}}), Names{"levels"});
}

TEST_F(Check, BoundariesKeepTheirRowsBlocksAndAngles) {
    solve_with(BoundaryMethod{});
    EXPECT_EQ(broken_by_both(box_mesh({{0, 0, 0}, {2, 2, 2}}), box_mesh({{5, 1, 1}, {7, 3, 3}})), Names{"boundary"});
    solve_with(BoundaryMethod{.stope_block = Lengths{6, 6, 8}, .trough_angle = {60, 60, 5}, .wall_angle = {90, 90, 5}});
    const Box first = box_of(design.stopes[0].solid);
    const auto with_first = [&](Vec3 by, const std::function<bool(Vec3)>& which) {
        return broken_by([&](Design& d) {
            d.stopes.resize(1);
            shift(d.stopes[0].solid, by, which);
        });
    };
    EXPECT_EQ(with_first({1, 0, 0}, [&](Vec3 p) { return p.x == first.high.x; }), Names{"stope_block"});
    EXPECT_EQ(with_first({0, 0, 1}, [&](Vec3 p) { return p.z == first.low.z; }), Names{"trough_angle"});
    EXPECT_EQ(with_first({-1, 0, 0}, [&](Vec3 p) { return p.x == first.high.x && p.z == first.low.z; }),
              Names{"wall_angle"});
}

TEST_F(Check, RaisesKeepTheGroundAndTheirOwnRules) {
    rules.exclude = {BoxRegion{{8, 0, 3}, {12, 12, 3.5}}};
    solve_with(
        RaiseMethod{.raises = 1, .height = {4, 8}, .max_radius = 3, .resolution = 1, .levels = Planes{.spacing = 4}});
    const auto raise = [&](WorldPoint foot, WorldPoint top, double radius = 3) {
        return broken_by([&](Design& d) {
            d.stopes = {};
            d.raises = {{foot, top, radius}};
        });
    };
    EXPECT_EQ(raise({8, 5, 0}, {8, 5, 8}), Names{}) << "along the edge";
    EXPECT_EQ(raise({8.2, 5, 0}, {8.2, 5, 8}), Names{"exclude"});
    EXPECT_EQ(raise({13, 5, 4}, {13, 5, 8}), Names{"model"});
    EXPECT_EQ(raise({3, 5, 1}, {3, 5, 8}), Names{"levels"});
    EXPECT_EQ(raise({3, 5, 4}, {3, 5, 4}), Names{"height"});
    EXPECT_EQ(raise({3, 5, 0}, {4, 5, 8}), Names{"min_raise_dip"});
    EXPECT_EQ(raise({3, 5, 0}, {3, 5, 8}, 3.1), Names{"max_radius"});
    EXPECT_EQ(broken_by([](Design& d) { d.raises.push_back(d.raises[0]); }), Names{"raises"});
    EXPECT_EQ(broken_by([](Design& d) { d.raises[0].radius = 2; }), Names{"max_radius"});
}

}  // namespace
}  // namespace stopewright::test
