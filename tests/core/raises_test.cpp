#include <fstream>
#include <functional>

#include "core/foundation/base/closure.h"
#include "core/foundation/base/random.h"
#include "support/library_closure.h"
#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

struct Listed {
    std::vector<std::vector<int>> heads;

    int degree(int node) const { return static_cast<int>(heads[node].size()); }
    int head(int node, int arc) const { return heads[node][arc]; }
};

// The closure's value and size, once it is seen to be closed.
std::pair<std::int64_t, int> closure_of(const std::vector<std::int64_t>& values, const Listed& needs) {
    const std::vector<std::uint8_t> taken = Closure(values, needs).solve();
    std::pair<std::int64_t, int> sums;
    for (std::size_t n = 0; n < values.size(); ++n) {
        if (taken[n] == 0) continue;
        sums = {sums.first + values[n], sums.second + 1};
        for (const int head : needs.heads[n]) EXPECT_EQ(taken[head], 1);
    }
    return sums;
}

TEST(Closure, AgreesWithTheLibraryOnRandomGraphs) {
    for (int seed = 0; seed < 500; ++seed) {
        Random random(seed);
        const int count = random.between(1, 150);
        std::vector<std::int64_t> values;
        Listed needs;
        for (int n = 0; n < count; ++n) {
            values.push_back(random.between(-10, 10));
            needs.heads.emplace_back(random.below(4));
            for (int& head : needs.heads.back())
                head = random.below(seed % 2 == 0 ? count : n + 1);  // with cycles, and without
        }
        EXPECT_EQ(closure_of(values, needs).first, LibraryClosure(values, needs).value()) << "seed " << seed;
    }
}

using Raises = Scratch;

TEST_F(Raises, ClosureGivesThePublishedPits) {
    if (shared_file("data").empty()) GTEST_SKIP() << "the reference data is not beside the project";
    const auto pit = [](const std::string& file, Cell shape, const std::vector<Cell>& offsets) {
        std::ifstream text(file);
        const std::vector<std::int64_t> values{std::istream_iterator<std::int64_t>(text), {}};
        const Grid<char> blocks(shape);  // the files run X fastest, so the axes here are Z, Y and X
        Listed needs{std::vector<std::vector<int>>(values.size())};
        for_each_cell(blocks.all(), [&](Cell c) {
            for (const Cell& offset : offsets)
                if (blocks.all().holds(c + offset))
                    needs.heads.at(blocks.index(c)).push_back(static_cast<int>(blocks.index(c + offset)));
        });
        return closure_of(values, needs);
    };
    EXPECT_EQ(pit(shared_file("data/max-closure/sim2d76.dat"), {40, 1, 75}, {{1, 0, -1}, {1, 0, 0}, {1, 0, 1}}),
              std::pair(std::int64_t{295'932}, 945));
    std::vector<Cell> cone{{1, 0, 0}, {1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {1, 0, -1}};
    for (const int a : {-1, 1})
        for (const int b : {-1, 1}) cone.insert(cone.end(), {{3, 2 * a, 2 * b}, {5, 3 * a, 4 * b}, {5, 4 * a, 3 * b}});
    ASSERT_EQ(std::system(("xz -dc '" + shared_file("data/max-closure/bauxitemed.dat.xz") + "' > bauxite.dat").c_str()),
              0);
    EXPECT_EQ(pit("bauxite.dat", {26, 120, 120}, cone), std::pair(std::int64_t{28'416'592}, 74'412));
}

class Lenses : public Scratch {
protected:
    void write_ore(const std::function<bool(Vec3)>& is_ore, const std::string& rules) const {
        write_model({36, 14, 16}, {1, 1, 1}, [&](Cell c) {
            return is_ore({c[0] + 0.5, c[1] + 0.5, c[2] + 0.5}) ? 10 : -6;
        });
        write_job({1, 1, 1}, "method: raises, height: {min: 6, max: 12}, max_radius: 6, resolution: 0.5, " + rules);
    }
    static bool two_lenses(Vec3 p) {
        return std::abs(p.z - 8) < 4 && (std::hypot(p.x - 8, p.y - 7) < 4 || std::hypot(p.x - 28, p.y - 7) < 3);
    }
};

TEST_F(Lenses, TwoRaisesLandOneInEachAndAutoAddsOnlyThoseThatPay) {
    write_ore(two_lenses, "raises: 2");
    EXPECT_LT(solve().number("/missed_ore_value"), 100);
    const std::vector<double> xs = column("out/raises.csv", "X");
    EXPECT_NEAR(std::ranges::min(xs), 8, 3);
    EXPECT_NEAR(std::ranges::max(xs), 28, 3);
    EXPECT_EQ(solve({"stopes.raises=auto", "stopes.raise_cost=20"}).number("/figures/raises"), 2);
    const JsonText costly = solve(
        {"stopes.raises=auto", "stopes.raise_cost=400", "stopes.access_cost=50", "stopes.levels={height: 4, base: 0}"});
    EXPECT_EQ(costly.number("/figures/development_cost"), 8 * 400 + 2 * 50);
    EXPECT_EQ(column("out/raises.csv", "BOTTOM"), std::vector{4.0});
}

TEST_F(Lenses, WallsKeepTheirAnglesToTheGridsResolution) {
    write_ore([](Vec3 p) { return std::hypot(p.x - 18, p.y - 7) < 6 && std::abs(p.z - 8) < 2; },
              "raises: 1, min_dip: {footwall: 72, hangingwall: 55}, given_raises: [{x: 18, y: 7, bottom: 2, top: 14, "
              "radius: 6, fixed: true}]");
    solve({"economics={nsr: {field: V}, mining_cost: 0}"});
    const Solid solid = solids_in(read("out/stopes.obj")).at(0);
    const auto reach = [&](double z) {
        const std::vector<double> walls = solid.crossings({0, 7.5, z}, 0);
        return walls.empty() ? 0 : walls.back() - 18;
    };
    EXPECT_GE(reach(8), 4);
    for (int low = 2; low < 14; ++low) {
        for (int high = low + 1; high < 14; ++high) {
            EXPECT_LE(reach(high + 0.5) - reach(low + 0.5), (high - low) / std::tan(radians(72)) + 1.25) << "footwall";
            EXPECT_LE(reach(low + 0.5) - reach(high + 0.5), (high - low) / std::tan(radians(55)) + 1.25)
                << "hangingwall";
        }
    }
    EXPECT_LT(reach(13.5), reach(8));
}

TEST_F(Lenses, AnInclinedRaiseBeatsAVerticalOneInDippingOre) {
    write_ore([](Vec3 p) { return std::hypot(p.x - 18 - 0.7 * (p.z - 8), p.y - 7) < 2.5 && std::abs(p.z - 8) < 6; },
              "raises: 1, min_dip: {footwall: 50, hangingwall: 45}");
    const double vertical = solve().number("/value");
    const JsonText inclined = solve({"stopes.min_raise_dip=50"});
    EXPECT_GT(inclined.number("/value"), vertical + 50);
    EXPECT_NEAR(inclined.number("/missed_ore_value") - inclined.number("/waste/value"), 0, 1e-6)
        << "all the ore, and no waste";
    EXPECT_NEAR(column("out/raises.csv", "DIP").at(0), 57, 8);
}

TEST_F(Lenses, ExclusionsAreKeptAndImpossibleJobsRefused) {
    write_ore(two_lenses, "raises: 1, exclude: [{box: {min: [0, 0, 0], max: [14, 14, 16]}}]");
    EXPECT_GT(solve().number("/value"), 0);
    for (const Solid& solid : solids_in(read("out/stopes.obj"))) EXPECT_GE(solid.box().low.x, 14);
    expect_refusal({"run", "job.yaml", "--set", "stopes.given_raises=[{x: 90, y: 7, bottom: 2, top: 10}]"},
                   {"outside the model"});
    expect_refusal({"run", "job.yaml", "--set", "stopes.height={min: 20, max: 30}"}, {"stopes.height", "model"});
    expect_refusal({"run", "job.yaml", "--set", "stopes.resolution=0.01"}, {"too many for memory"});
}

}  // namespace
}  // namespace stopewright::test
