// Each rule on boxes: against brute force, with the rule worked out afresh from the cells.
#include <fmt/core.h>

#include <functional>

#include "core/foundation/base/random.h"
#include "support/brute_force.h"
#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

constexpr Cell model_shape{6, 5, 4};
constexpr double forbidden = -1;

double distance_between(const Box& a, const Box& b) { return length(highest({}, common(a, b).size() * -1)); }

class BoxRule : public Scratch {
protected:
    double value(const Box& box) const {
        return integral(box, model_shape, [&](Cell c) { return value_[c]; });
    }
    double mean(const Box& box, const std::function<double(Cell)>& of) const {
        return integral(box, model_shape, of) / box.volume();
    }
    double code(Cell c) const { return code_[c]; }
    double grade(Cell c) const { return value_[c] + 5; }

    // `worth` gives a box's value under the rule, and may grow it. The rule must change some model's answer.
    void check(const std::string& rule, const std::function<double(Box&)>& worth, Cell largest = {3, 2, 2}) {
        int changed = 0;
        for (int seed = 0; seed < 12; ++seed) {
            Random random(seed);
            for (double& v : value_.cells) v = random.uniform(-5, 5.5);
            for_each_cell(code_.all(), [&](Cell c) { code_[c] = c[0] + c[1] / 2 > random.between(4, 5) ? 2 : 1; });
            write_model(model_shape, {1, 1, 1}, [&](Cell c) { return value_[c]; },
                        {{"CODE", [&](Cell c) { return code(c); }}, {"G", [&](Cell c) { return grade(c); }}});
            write_job({1, 1, 1}, "size: {min: [2, 2, 2], max: [3, 2, 2]}, pillar: [1, 0, 0]");
            const double free = solve().number("/value");
            write_job({1, 1, 1}, "size: {min: [2, 2, 2], max: [3, 2, 2]}, pillar: [1, 0, 0], " + rule);
            std::vector<Option> options;
            for (Box box : all_boxes(model_shape, {2, 2, 2}, largest))
                if (const double v = worth(box); v > 0) options.push_back({box, v});
            const double ruled = solve().number("/value");
            EXPECT_NEAR(ruled, best_layout(options, {1, 0, 0}), 1e-6) << rule << ", seed " << seed;
            for (const Solid& solid : solids_in(read("out/stopes.obj")))
                EXPECT_TRUE(std::ranges::any_of(options, [&](const Option& o) {
                    return o.box.grown(1e-6).holds(solid.box()) && solid.box().grown(1e-6).holds(o.box);
                })) << rule;
            changed += std::abs(ruled - free) > 1e-6 ? 1 : 0;
        }
        EXPECT_GT(changed, 0) << rule << " never binds";
    }

private:
    Grid<double> value_{model_shape}, code_{model_shape};
};

TEST_F(BoxRule, LimitsAndCostsOfOneStope) {
    check("cutoff: {field: G, head_grade: 6.5}",
          [&](Box& b) { return mean(b, [&](Cell c) { return grade(c); }) >= 6.5 ? value(b) : forbidden; });
    check("cutoff: {grade: 1.5}", [&](Box& b) { return value(b) >= 1.5 * b.volume() ? value(b) : forbidden; });
    check("max_waste: 0.3",
          [&](Box& b) { return mean(b, [&](Cell c) { return grade(c) <= 5; }) <= 0.3 ? value(b) : forbidden; });
    check("fixed_cost: 7, mining_recovery: 0.9", [&](Box& b) { return 0.9 * value(b) - 7; });
}

TEST_F(BoxRule, SkinsAreValuedAtTheModelsGradesAndNeverShared) {
    check("dilution: {hangingwall: 0.3, footwall: 0.15}", [&](Box& b) {
        b.low.y -= 0.15;
        b.high.y += 0.3;
        return b.low.y < 0 || b.high.y > model_shape[1] ? forbidden : value(b);
    });
    double undiluted = 0;
    for (const Solid& solid : solids_in(read("out/undiluted.obj"))) undiluted += value(solid.box());
    EXPECT_NEAR(JsonText{read("out/summary.json")}.number("/undiluted/value"), undiluted, 1e-6);
}

TEST_F(BoxRule, GroundByField) {
    const auto outside_code_2 = [&](Box& b) {
        return mean(b, [&](Cell c) { return code(c) == 2; }) == 0 ? value(b) : forbidden;
    };
    check("exclude: [{field: CODE, values: [2]}]", outside_code_2);
    check("include: [{field: CODE, max: 1}]", outside_code_2);
    check("exclude: [{field: CODE, min: 2, as_waste: true}]",
          [&](Box& b) { return integral(b, model_shape, [&](Cell c) { return code(c) == 2 ? -1 : grade(c) - 5; }); });
}

TEST_F(BoxRule, GroundBySolidsStringsAndSurfaces) {
    write("drive.obj",
          "v 5.2 0.1 0.1\nv 5.8 0.1 0.1\nv 5.8 0.6 0.1\nv 5.2 0.6 0.1\nv 5.2 0.1 0.7\nv 5.8 0.1 0.7\nv 5.8 0.6 0.7\nv "
          "5.2 0.6 0.7\n"
          "f 1 2 3 4\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    check("exclude: [{solids: drive.obj, standoff: 1.5}]", [&](Box& b) {
        return distance_between(b, {{5.2, 0.1, 0.1}, {5.8, 0.6, 0.7}}) < 1.5 ? forbidden : value(b);
    });
    write("pillar.str",
          "p,,,\n0,0,0,0,0,0,0\n1,0,0,0\n1,0,3,0\n1,1,3,0\n1,1,1,0\n1,4,1,0\n1,4,0,0\n1,0,0,0\n0,0,0,0\n0,0,0,0,END\n");
    check("exclude: [{strings: pillar.str, bottom: 0, top: 2}]", [&](Box& b) {
        return overlap(b, {{0, 0, 0}, {3, 1, 2}}) || overlap(b, {{0, 0, 0}, {1, 4, 2}}) ? forbidden : value(b);
    });
    write("topo.obj", "v -2 -1 2\nv 8 -1 7\nv 8 9 7\nv -2 9 2\nf 1 2 3\nf 1 4 3\n");
    check("include: [{below: topo.obj, standoff: 1}]",
          [&](Box& b) { return b.high.z <= 3 + b.low.x / 2 - 1 ? value(b) : forbidden; });
}

TEST_F(BoxRule, LevelsAndSillPillars) {
    check("sill_pillars: [{bottom: 0.5, top: 1}]", [&](Box& b) { return b.low.z < 1 ? forbidden : value(b); });
    check("levels: {elevations: [0, 1, 4]}", [&](Box& b) { return b.low.z == 1 ? value(b) : forbidden; });
}

TEST_F(BoxRule, ZonesHaveTheirOwnSizesCostsAndNames) {
    check("zones: [{name: east, where: {field: CODE, values: [2]}, size: {min: [2, 2, 3]}, fixed_cost: 1}]",
          [&](Box& b) {
              const auto paying_in = [&](int zone) {
                  return mean(b, [&](Cell c) { return grade(c) > 5 && code(c) == zone; });
              };
              if (paying_in(2) >= paying_in(1)) return b.size() == Vec3{2, 2, 3} ? value(b) - 1 : forbidden;
              return b.size().z == 2 ? value(b) : forbidden;
          },
          {3, 2, 3});
    write_model(model_shape, {1, 1, 1}, [](Cell) { return 10; });
    write_job({1, 1, 1},
              "size: {min: [3, 5, 2]}, levels: {height: 2}, zones: [{name: east, where: {box: {min: [3, 0, 0], max: "
              "[6, 5, 4]}}, mining_cost: 4}]");
    EXPECT_NEAR(solve({"economics={nsr: {field: V}, mining_cost: 1}", "output={}"}).number("/value"), 60 * 9 + 60 * 6,
                1e-9);
    for (const std::string file : {"stopes.csv", "stopes.obj", "stopes.dxf", "stopes.str", "outlines.str"})
        for (const char* name : {"STOPE_L01_001", "east_L02_001"})
            EXPECT_NE(read("out/" + file).find(name), std::string::npos) << name << " in " << file;
}

using Ground = Scratch;

TEST_F(Ground, CubeWhoseFaceDiagonalsPassThroughCellCentresExcludesExactlyItsOwnCells) {
    write_model({7, 7, 7}, {2, 2, 2}, [](Cell) { return 1; });
    write("cube.obj",
          "v 4 4 4\nv 10 4 4\nv 10 10 4\nv 4 10 4\nv 4 4 10\nv 10 4 10\nv 10 10 10\nv 4 10 10\nf 1 2 3 4\nf 5 6 7 8\nf "
          "1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    write_job({2, 2, 2}, "size: {min: [2, 2, 2]}, exclude: [{solids: cube.obj}]");
    EXPECT_EQ(solve().number("/stopes"), 343 - 27);
    for (const Solid& solid : solids_in(read("out/stopes.obj")))
        EXPECT_FALSE(overlap(solid.box(), {{4, 4, 4}, {10, 10, 10}}));
}

TEST_F(Ground, AutoBaseFindsTheOffsetThatFitsTheOreAndListsTheRest) {
    write_model({2, 2, 9}, {1, 1, 1}, [](Cell c) { return c[2] >= 2 && c[2] < 5 ? 10 : -8; });
    write_job({1, 1, 1}, "size: {min: [2, 2, 3]}, levels: {height: 3, base: auto}");
    const JsonText summary = solve();
    EXPECT_EQ(summary.number("/figures/levels_base"), 2);
    EXPECT_EQ(summary.number("/bound"), 120);
    EXPECT_EQ(column("out/offsets.csv", "VALUE"), (std::vector{48.0, 48.0, 120.0}));
}

TEST_F(Ground, RulesThatContradictEachOtherAreNamed) {
    write_model(model_shape, {1, 1, 1}, [](Cell) { return 1; });
    write("open.str", "p,,,\n0,0,0,0,0,0,0\n7,0,0,0\n7,0,3,0\n7,1,3,0\n0,0,0,0\n0,0,0,0,END\n");
    for (const auto& [rule, mention] : std::vector<std::pair<std::string, std::string>>{
             {"exclude: [{strings: open.str}]", "string 7 of open.str"},
             {"exclude: [{box: {min: [3, 0, 0], max: [1, 1, 1]}}]", "back to front"},
             {"sill_pillars: [{bottom: 3, top: 1}]", "back to front"},
             {"exclude: [{field: V, values: [1], standoff: 2}]", "does not go with field"},
             {"method: slices, width: {min: 5, max: 3}, levels: {height: 2}, sections: {length: 2}",
              "min (5) is above max (3)"}}) {
        write_job({1, 1, 1}, "size: {min: [2, 2, 2]}, " + rule);
        expect_refusal({"run", "job.yaml"}, {"job.yaml, line 4", mention});
    }
}

}  // namespace
}  // namespace stopewright::test
