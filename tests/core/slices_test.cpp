// Every check is made on the solids as written.
#include <fmt/core.h>

#include <functional>

#include "core/foundation/base/random.h"
#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

class Slices : public Scratch {
protected:
    // 40 x 40 x 40 m of rock, of which `is_ore` is worth 100 a tonne and the rest -10.
    void write_vein(const std::function<bool(Vec3)>& is_ore, const std::string& rules = "") const {
        write_model({16, 80, 16}, cell, [&](Cell c) {
            return is_ore({(c[0] + 0.5) * 2.5, (c[1] + 0.5) * 0.5, (c[2] + 0.5) * 2.5}) ? 100 : -10;
        });
        write_job(cell,
                  "method: slices, levels: {height: 20, base: 0}, sections: {length: 20}, width: {min: 3, max: 8}, "
                  "pillar: [0, 4, 0]" +
                      rules);
    }
    static bool dipping(Vec3 p) { return std::abs(p.y - 10 - 0.5 * p.z) < 2; }
    std::vector<Solid> solids(const std::string& file = "stopes") const {
        return solids_in(read("out/" + file + ".obj"));
    }

    // Along many rays across strike: every width, and every distance between stopes.
    std::pair<std::vector<double>, std::vector<double>> widths_and_pillars(int axis = 1,
                                                                           const std::string& file = "stopes") const {
        std::vector<double> widths, pillars{infinity};
        const std::vector<Solid> all = solids(file);
        for_each_cell({{}, {32, 32, 1}}, [&](Cell c) {
            const double a = 0.01 + c[0] * 1.29, b = 0.01 + c[1] * 1.29;
            std::vector<std::vector<double>> hits;
            for (const Solid& solid : all)
                if (auto found = solid.crossings({a, b, b}, axis); !found.empty()) hits.push_back(found);
            std::ranges::sort(hits);
            for (std::size_t n = 0; n < hits.size(); ++n) {
                widths.push_back(hits[n].at(1) - hits[n][0]);
                if (n > 0) pillars.push_back(hits[n][0] - hits[n - 1][1]);
            }
        });
        return {widths, pillars};
    }

    // The most that `measure` gives for any wall's outward normal.
    double most_on_walls(const std::function<double(Vec3)>& measure, int axis = 1) const {
        double most = -infinity;
        for (const Solid& solid : solids())
            for (const auto& face : solid.faces)
                if (std::abs(unit_normal(face)[axis]) > 0.01) most = std::max(most, measure(unit_normal(face)));
        return most;
    }

    static constexpr Vec3 cell{2.5, 0.5, 2.5};
};

TEST_F(Slices, AnUprightVeinIsTakenExactlyAndTheBoundShowsIt) {
    write_vein([](Vec3 p) { return p.y > 10 && p.y < 15; });
    const JsonText summary = solve();
    EXPECT_NEAR(summary.number("/value"), 40 * 40 * 5 * 100, 1e-3 * 8e5);
    EXPECT_NEAR(summary.number("/bound"), 8e5, 1e-3);
}

TEST_F(Slices, AThinRichVeinIsFollowedAtTheMinimumWidth) {
    write_vein([](Vec3 p) { return std::abs(p.y - 10 - 0.4 * p.z - 0.1 * p.x) < 0.5; });
    const JsonText summary = solve();
    EXPECT_LT(summary.number("/missed_ore_value"), 0.01 * 1600 * 100);
    EXPECT_NEAR(summary.number("/volume"), 1600 * 3, 50);
    EXPECT_GT(std::ranges::min(widths_and_pillars().first), 3 - 1e-5);
}

TEST_F(Slices, WidthsAndPillarsHoldInThickOreWithAndWithoutPartStopes) {
    Random random(1);
    write_vein([&](Vec3 p) {
        return std::abs(p.y - 20 - 0.2 * (p.z - 20)) < 4 + p.x / 4 + 3 * std::sin(p.z / 4) && random.uniform() < 0.9;
    });
    double before = 0;
    for (const char* parts : {"[]", "[half_height, half_length, quarter]"}) {
        const JsonText summary = solve({std::string("stopes.part_stopes=") + parts});
        const auto [widths, pillars] = widths_and_pillars();
        EXPECT_GT(std::ranges::min(widths), 3 - 1e-5);
        EXPECT_NEAR(std::ranges::max(widths), 8, 1e-5);
        EXPECT_NEAR(std::ranges::min(pillars), 4, 0.01);
        EXPECT_GT(std::ranges::min(pillars), 4 - 1e-5);
        EXPECT_GT(summary.number("/value"), before);
        before = summary.number("/value");
        for (const Solid& solid : solids()) EXPECT_TRUE(solid.is_manifold() && solid.volume() > 0);
    }
}

TEST_F(Slices, PartStopesTakeOreThatStopsHalfWayUpALevel) {
    write_vein([](Vec3 p) { return p.y > 10 && p.y < 14 && p.z < 30; }, ", part_stopes: [lower_half]");
    EXPECT_NEAR(solve().number("/value"), 40 * 30 * 4 * 100, 500);
    EXPECT_EQ(column("out/stopes.csv", "PASSTYPE"), (std::vector{1.0, 1.0, 2.0, 2.0}));
}

TEST_F(Slices, PartStopesOfOneTubeTouchOnlyWhereNoPillarIsDue) {
    // The vein steps aside half way along the tube, so two halves would take more of it than one whole stope.
    write_vein([](Vec3 p) { return p.x < 20 && std::abs(p.y - (p.x < 10 ? 15 : 18)) < 2; },
               ", part_stopes: [half_length]");
    EXPECT_EQ(solve().number("/stopes"), 4);
    EXPECT_GT(solve({"stopes.sections.length=25", "stopes.pillar=[5, 4, 0]"}).number("/stopes"), 0);
    std::vector<std::vector<double>> hits;
    for (const Solid& solid : solids())
        if (solid.box().low.z < 1) hits.push_back(solid.crossings({solid.box().low.x < 1 ? 9.9999 : 10.0001, 0, 7}, 1));
    std::ranges::sort(hits);
    for (std::size_t n = 1; n < hits.size(); ++n) EXPECT_GT(hits[n].at(0) - hits[n - 1].at(1), 4 - 1e-3);
}

TEST_F(Slices, TubesThatTimeLeftUnfinishedAreCountedAndStayInTheBound) {
    write_vein(dipping);
    const double best = solve().number("/value");
    EXPECT_GE(solve({"solver.time_limit=1e-9"}).number("/bound"), best);
    EXPECT_NE(read("out/summary.json").find("Time ran out on 4 of the 4 tubes"), std::string::npos);
}

TEST_F(Slices, WallAnglesBind) {
    write_vein([](Vec3 p) { return std::abs(p.y - 2 - 0.6 * p.z - 0.3 * p.x) < 2; },
               ", min_dip: {footwall: 70, hangingwall: 65}, max_strike_angle: 8");
    solve();
    const auto dip = [](Vec3 n) { return degrees(std::acos(std::abs(n.z))); };
    for (const auto& [excess, name] :
         {std::pair(most_on_walls([&](Vec3 n) { return n.z < 0 ? 70 - dip(n) : -90; }), "footwall"),
          {most_on_walls([&](Vec3 n) { return n.z > 0 ? 65 - dip(n) : -90; }), "hangingwall"},
          {most_on_walls([](Vec3 n) { return degrees(std::atan(std::abs(n.x / n.y))) - 8; }), "strike"}}) {
        EXPECT_LT(excess, 1e-4) << name;
        EXPECT_GT(excess, -0.2) << name;
    }
}

TEST_F(Slices, FlatOreHasItsFloorAndBackAsWalls) {
    write_model({16, 16, 40}, {2.5, 2.5, 0.5},
                [](Cell c) { return std::abs(c[2] * 0.5 - 5 - 0.5 * c[0]) < 2 ? 100 : -10; });
    write_job({2.5, 2.5, 0.5},
              "method: slices, orientation: flat, sections: {length: 20}, panels: {length: 20}, width: {min: 3, max: "
              "6}, max_dip: 8");
    EXPECT_GT(solve().number("/value"), 0.8 * 1600 * 3.5 * 100);
    EXPECT_NEAR(most_on_walls([](Vec3 n) { return degrees(std::acos(std::abs(n.z))); }, 2), 8, 1e-3);
    EXPECT_GT(std::ranges::min(widths_and_pillars(2).first), 3 - 1e-5);
}

TEST_F(Slices, CutOffAndWasteLimitsHoldOnTheExactFigures) {
    write_vein(dipping);
    solve();
    const double free = std::ranges::max(column("out/stopes.csv", "WASFRAC"));
    EXPECT_EQ(solve({fmt::format("stopes.max_waste={}", free / 2)}).number("/stopes"), 4);
    EXPECT_LE(std::ranges::max(column("out/stopes.csv", "WASFRAC")), free / 2 + 1e-8);
    EXPECT_EQ(solve({"stopes.cutoff.head_grade=97"}).number("/stopes"), 4);
    EXPECT_GE(std::ranges::min(column("out/stopes.csv", "V")), 97 - 1e-6);
    EXPECT_EQ(solve({"stopes.fixed_cost=200000"}).number("/stopes"), 0);
}

TEST_F(Slices, SkinsLieOnTheRightWallsAndCountOnce) {
    write_vein(dipping, ", dilution: {hangingwall: 0.8, footwall: 0.2}");
    const JsonText summary = solve();
    EXPECT_NEAR(summary.number("/volume") - summary.number("/undiluted/volume"), 1600, 1e-2);
    const auto diluted = solids()[0].crossings({7, 0, 9}, 1), design = solids("undiluted")[0].crossings({7, 0, 9}, 1);
    EXPECT_NEAR(design[0] - diluted[0], 0.8, 1e-5);  // the vein leans over its near wall
    EXPECT_NEAR(diluted[1] - design[1], 0.2, 1e-5);
    EXPECT_GT(std::ranges::min(widths_and_pillars(1, "undiluted").first), 3 - 1e-5);
}

TEST_F(Slices, ExclusionsSillsAndZonesAreKept) {
    write_vein(dipping,
               ", exclude: [{box: {min: [3, 15.7, 9], max: [6, 30, 11]}}], sill_pillars: [{bottom: 36, top: 40}], "
               "zones: [{name: east, where: {box: {min: [20, 0, 0], max: [40, 40, 40]}}, width: {min: 6, max: 6}}]");
    EXPECT_EQ(solve().number("/stopes"), 4);
    for (const Solid& solid : solids()) {
        EXPECT_LE(solid.box().high.z, 36);
        for (const double x : {3.0, 6.0})
            for (const double z : {9.0, 11.0}) EXPECT_FALSE(solid.holds({x, 15.701, z}));
        EXPECT_EQ(solid.name.starts_with("east"),
                  std::abs(solid.volume() / solid.box().size().x / solid.box().size().z - 6) < 1e-4)
            << solid.name;
    }
}

TEST_F(Slices, AStopeComesRightUpToAnExclusionThatEndsInsideACell) {
    write_vein([](Vec3 p) { return p.y > 10 && p.y < 16; },
               ", exclude: [{box: {min: [0, 14.8, 0], max: [40, 30, 40]}}]");
    const JsonText summary = solve();
    EXPECT_NEAR(summary.number("/value"), 1600 * 4.8 * 100, 1600 * 0.03 * 100);
    for (const Solid& solid : solids()) EXPECT_LE(solid.box().high.y, 14.8);
}

TEST_F(Slices, TheGapIsOnePerCentUnlessTheJobAsksForAnother) {
    write_vein([](Vec3 p) { return std::abs(p.y - 10 - 0.5 * p.z - std::sin(p.x / 3)) < 2.5; });
    const JsonText usual = solve({"solver.gap="}), loose = solve({"solver.gap=0.05"});
    EXPECT_EQ(usual.number("/job/solver/gap"), 0.01);
    EXPECT_EQ(usual.text("/stop_reason"), "gap_reached");
    EXPECT_LE(usual.number("/gap"), 0.01);
    EXPECT_GT(loose.number("/gap"), 0.01);
    EXPECT_LE(loose.number("/gap"), 0.05);
}

// The ore's edges are saddles, so the outer walls fold. The pillar between the two stopes has no reason to.
TEST_F(Slices, WallsInsideUniformOreArePlaneAndParallel) {
    write_model({8, 80, 8}, cell, [&](Cell c) {
        const double saddle = 0.1 * (c[0] - 3.5) * (c[2] - 3.5);
        return std::abs((c[1] + 0.5) * 0.5 - 20 - saddle) < 8 ? 100 : -100;
    });
    write_job(cell,
              "method: slices, levels: {height: 20, base: 0}, sections: {length: 20}, width: {min: 3, max: 10}, "
              "pillar: [0, 1, 0]");
    ASSERT_EQ(solve().number("/stopes"), 2);
    std::vector<std::array<double, 4>> walls(4);
    for (int corner = 0; corner < 4; ++corner) {
        std::vector<double> hits;
        for (const Solid& solid : solids())
            for (const double y :
                 solid.crossings({corner % 2 == 0 ? 0.001 : 19.999, 0, corner < 2 ? 0.002 : 19.998}, 1))
                hits.push_back(y);
        std::ranges::sort(hits);
        for (int wall = 0; wall < 4; ++wall) walls[wall][corner] = hits.at(wall);
    }
    const auto warp = [&](int n) { return std::abs(walls[n][0] + walls[n][3] - walls[n][1] - walls[n][2]); };
    const auto rise = [&](int n) { return (walls[n][2] + walls[n][3] - walls[n][0] - walls[n][1]) / 2; };
    EXPECT_GT(warp(0), 2);
    for (const int inner : {1, 2}) {
        EXPECT_LT(warp(inner), 0.05);
        EXPECT_NEAR(rise(inner), (rise(0) + rise(3)) / 2, 0.2);
    }
}

TEST_F(Slices, StepLimitJoinsNeighboursAndReportsItsCost) {
    write_vein([](Vec3 p) { return std::abs(p.y - (p.x < 20 ? 15 : 17.5)) < 2.5; });
    // The same gap for both, since the proof's lattices may better the free walls.
    const double free = solve({"solver.gap=0.05"}).number("/value");
    const JsonText limited = solve({"stopes.max_step=0.5", "solver.gap=0.05"});
    const std::vector<Solid> all = solids();
    ASSERT_EQ(all.size(), 4U);
    for (const double z : {0.001, 19.999})
        for (const int side : {0, 1})
            EXPECT_NEAR(all[0].crossings({19.9999, 0, z}, 1).at(side), all[1].crossings({20.0001, 0, z}, 1).at(side),
                        0.501);
    EXPECT_GT(limited.number("/figures/step_limit_cost"), 1000);
    EXPECT_NEAR(limited.number("/figures/step_limit_cost"), free - limited.number("/value"), 1);
    EXPECT_NEAR(limited.number("/figures/free_walls_value"), free, 1);
    EXPECT_GE(limited.number("/bound"), free);
    EXPECT_NE(run({"run", "job.yaml", "-o", "out", "--set", "stopes.max_step=0.5"})
                  .out.find("The bound is that for free walls."),
              std::string::npos);
}

TEST_F(Slices, AStepLimitOfZeroJoinsWallsToAMillimetreAndKeepsTheStopes) {
    write_vein([](Vec3 p) { return std::abs(p.y - 10 - 0.4 * p.z - std::sin(p.x / 5 + p.z / 7)) < 2; });
    solve({"stopes.max_step=0"});
    const std::vector<Solid> all = solids();
    ASSERT_EQ(all.size(), 4U);
    for (const int side : {0, 1}) {
        EXPECT_NEAR(all[0].crossings({19.99999, 0, 7}, 1).at(side), all[1].crossings({20.00001, 0, 7}, 1).at(side),
                    1.1e-3);
        EXPECT_NEAR(all[0].crossings({7, 0, 19.99999}, 1).at(side), all[2].crossings({7, 0, 20.00001}, 1).at(side),
                    1.1e-3);
    }
}

TEST_F(Slices, TwistLimitHoldsAndZeroMakesWallsPlane) {
    write_vein([](Vec3 p) { return std::abs(p.y - 20 - 0.025 * (p.x - 20) * (p.z - 20)) < 2; });
    const auto greatest_twist = [&] {
        double most = 0;
        for (const Solid& solid : solids())
            for (const auto& a : solid.faces)
                for (const auto& b : solid.faces)
                    if (unit_normal(a).y * unit_normal(b).y > 0.01)
                        most = std::max(most, std::acos(std::min(1.0, dot(unit_normal(a), unit_normal(b)))));
        return most;
    };
    double value = solve().number("/value");
    EXPECT_GT(greatest_twist(), radians(15));
    for (const int limit : {10, 0}) {
        const JsonText limited = solve({fmt::format("stopes.max_twist={}", limit)});
        EXPECT_LE(greatest_twist(), radians(limit + 0.01));
        EXPECT_EQ(limited.number("/stopes"), 4);
        EXPECT_LT(limited.number("/value"), value);
        value = limited.number("/value");
    }
}

// Two stopes and a pillar fill 20 m, and the ore lies 3 m further across in the second section.
TEST_F(Slices, InThickOreStopesSideBySideLineUpInsteadOfBeingDropped) {
    write_vein([](Vec3 p) { return std::abs(p.y - (p.x < 20 ? 18 : 21)) < 10; });
    const JsonText limited = solve({"stopes.max_step=0.5", "stopes.max_twist=15"});
    const std::vector<Solid> all = solids();
    const auto walls_at = [&](double x, double z) {
        std::vector<double> walls;
        for (const Solid& solid : all)
            for (const double y : solid.crossings({x, 0, z}, 1)) walls.push_back(y);
        std::ranges::sort(walls);
        return walls;
    };
    for (const double z : {0.01, 19.99, 20.01, 39.99}) {
        const std::vector<double> before = walls_at(19.9999, z), after = walls_at(20.0001, z);
        ASSERT_GE(before.size(), 4U);
        ASSERT_EQ(before.size(), after.size());
        for (std::size_t n = 0; n < before.size(); ++n) EXPECT_NEAR(before[n], after[n], 0.501);
    }
    // By hand: straight stopes from 9.5 to 17.5 and 21.5 to 29.5 hold 14.5 m of ore and 1.5 m of waste everywhere.
    EXPECT_GT(limited.number("/value"), 40 * 40 * (14.5 * 100 - 1.5 * 10));
}

TEST_F(Slices, AFrameworkOfItsOwnAzimuthFollowsATurnedVein) {
    const Vec3 across{std::sin(radians(35)), std::cos(radians(35)), 0};
    write_model({80, 80, 2}, {0.5, 0.5, 10}, [&](Cell c) {
        const Vec3 p{(c[0] + 0.5) / 2 - 20, (c[1] + 0.5) / 2 - 20, 0};
        return std::abs(dot(p, across)) < 2 && std::abs(cross(p, across).z) < 10 ? 100 : -10;
    });
    write_job(cell,
              "method: slices, levels: {height: 20}, sections: {length: 10, base: 20}, width: {min: 3, max: 8}, "
              "azimuth: 35, origin: [20, 20, 0], max_strike_angle: 0");
    EXPECT_GT(solve().number("/value"), 0.95 * 20 * 20 * 4 * 100);
    for (const Solid& solid : solids())
        EXPECT_EQ(std::ranges::count_if(solid.faces,
                                        [&](const auto& f) { return std::abs(dot(unit_normal(f), across)) > 0.99; }),
                  4);
}

}  // namespace
}  // namespace stopewright::test
