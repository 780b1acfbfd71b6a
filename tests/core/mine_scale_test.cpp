// What every method must do on a large site: stop part way with a true answer, and skip the waste between ore bodies.
#include <fmt/core.h>

#include "support/scratch.h"
#include "support/solids.h"

namespace stopewright::test {
namespace {

const std::vector<std::string> grid_methods{"packing", "sens-topal", "sandanayake", "nikbin",
                                            "mvn",     "floating",   "envelope",    "boundary"};

class MineScale : public Scratch {
protected:
    // Each box is one row of ore worth 5 a tonne, and all else is waste.
    void write_ore(const std::vector<Box>& bodies, const std::string& stopes) const {
        std::string text = "X,Y,Z,DX,DY,DZ,DENSITY,V\n";
        for (const Box& body : bodies)
            text += fmt::format("{},{},{},{},{},{},1,5\n", body.centre().x, body.centre().y, body.centre().z,
                                body.size().x, body.size().y, body.size().z);
        write("model.csv", text);
        write_job({1, 1, 1}, stopes);
    }

    // One grid around these would have 10^11 cells. Two share rows along strike, and two share a tube.
    static std::vector<Box> far_apart(Vec3 size) {
        std::vector<Box> bodies;
        for (const Vec3 low : {Vec3{}, Vec3{8000, 0, 0}, Vec3{0, 40'000, 0}, Vec3{8000, 40'000, 400}})
            bodies.push_back({low, low + size});
        return bodies;
    }
};

TEST_F(MineScale, OreBodiesKilometresApartAreEachMinedWhole) {
    write_ore(far_apart({4, 4, 4}), "size: {min: [4, 4, 4]}");
    for (const std::string& method : grid_methods)
        if (method != "boundary") {
            EXPECT_NEAR(solve({"stopes.method=" + method}).number("/value"), 4 * 64 * 5, 1e-6) << method;
        }
    const JsonText slices =
        solve({"stopes={method: slices, levels: {height: 4}, sections: {length: 4}, width: {min: 2, max: 4}}"});
    EXPECT_NEAR(slices.number("/value"), 4 * 64 * 5, 1e-3);
    EXPECT_NEAR(slices.number("/bound"), 4 * 64 * 5, 1e-3);
}

TEST_F(MineScale, ABoundaryCrossesTheWasteBetweenTwoBodiesOnlyIfThatPays) {
    write_ore(far_apart({4, 4, 4}), "method: boundary");
    const JsonText dear = solve();
    EXPECT_NEAR(dear.number("/value"), 3 * 64 * 5, 1e-6);
    EXPECT_EQ(dear.text("/stop_reason"), "optimal");
    EXPECT_NEAR(solve({"economics.value.waste_cost=0.001"}).number("/value"), 4 * 64 * 5 - 7996 * 16 * 0.001, 1e-6);
    const JsonText blocks = solve({"stopes.stope_block=[10, 10, 10]"});
    EXPECT_NEAR(blocks.number("/figures/whole_body_value"), 3 * 64 * 5, 1e-6);
    EXPECT_GT(blocks.number("/value"), 0.6 * 3 * 64 * 5);
}

TEST_F(MineScale, EachOreBodyKilometresFromTheRestGetsItsRaise) {
    write_ore(far_apart({4, 4, 6}), "method: raises, raises: 4, height: {min: 4, max: 8}, max_radius: 5");
    EXPECT_NEAR(solve({"model.margin=6"}).number("/value"), 4 * 96 * 5, 1e-6);
    EXPECT_EQ(solids_in(read("out/stopes.obj")).size(), 4U);
    EXPECT_NEAR(solve({"model.margin=6", "stopes.raises=1",
                       "stopes.given_raises=[{x: 8002, y: 40002, bottom: 400, top: 406, fixed: true}]"})
                    .number("/value"),
                96 * 5, 1e-6);
}

TEST_F(MineScale, AFixedRaiseKeepsItsStopeInABodyThatNoLevelReaches) {
    write_ore({{{}, {4, 4, 6}}, {{900, 0, 400}, {904, 4, 406}}},
              "method: raises, raises: 2, height: {min: 4, max: 8}, max_radius: 5, levels: {elevations: [400, 406]}, "
              "given_raises: [{x: 2, y: 2, bottom: 0, top: 6, fixed: true}]");
    EXPECT_NEAR(solve({"model.margin=6"}).number("/value"), 2 * 96 * 5, 1e-6);
    EXPECT_EQ(column("out/raises.csv", "BOTTOM"), (std::vector{0.0, 400.0}));
}

TEST_F(MineScale, AGapThatIsReachedInAHurrySaysThatItMayNotRepeat) {
    write_ore({{{}, {6, 6, 6}}}, "size: {min: [2, 2, 2]}");
    EXPECT_EQ(solve().text("/notes"), "[]");
    const JsonText hurried = solve({"solver={gap: 0.5, time_limit: 1e-6}"});
    EXPECT_NE(hurried.text("/stop_reason"), "time_limit");
    EXPECT_NE(hurried.text("/notes").find("was hurried"), std::string::npos);
}

TEST_F(MineScale, BoxesThatCrossThePiecesOfALargeBodyAreAllCounted) {
    write_ore({{{}, {90, 70, 50}}}, "method: sens-topal, size: {min: [10, 10, 10], max: [11, 10, 10]}");
    EXPECT_EQ(solve().number("/figures/paying_boxes"), (81 + 80) * 61 * 41);
}

TEST_F(MineScale, WithNoTimeEveryMethodSaysWhatItMissedAndKeepsATrueBound) {
    const double all_ore = 160 * 160 * 40 * 5;
    write_ore({{{}, {160, 160, 40}}}, "size: {min: [5, 5, 5]}");
    for (const std::string& method : grid_methods) {
        const JsonText summary = solve({"stopes.method=" + method, "solver.time_limit=1e-6"});
        EXPECT_EQ(summary.text("/stop_reason"), "time_limit") << method;
        EXPECT_GT(summary.number("/value"), 0) << method;
        EXPECT_LT(summary.number("/value"), all_ore / 2) << method;
        EXPECT_NE(summary.text("/notes").find("Only 12 % of the ground"), std::string::npos) << method;
        if (summary.text("/bound") != "null") {
            EXPECT_GE(summary.number("/bound"), all_ore) << method;
        }
    }
}

}  // namespace
}  // namespace stopewright::test
