#include "support/methods.h"

namespace stopewright::test {
namespace {

using PublishedBoxes = Methods;

TEST_F(PublishedBoxes, ShaperTrimsBoundaryStopesAndLeavesEnclosedOnes) {
    write_model({6, 6, 1}, {1, 1, 1}, [](Cell c) { return c[0] % 2 == 0 && c[1] % 2 == 0 ? -1 : 5; });
    write_job({1, 1, 1}, "size: {min: [2, 2, 1]}, shaper: true");
    const JsonText summary = solve();
    EXPECT_EQ(summary.number("/figures/shaper_gain"), 8);
    EXPECT_NEAR(summary.number("/value"), 27 * 5 - 1, 1e-9);
    EXPECT_EQ(summary.text("/bound"), "null");
}

TEST_F(PublishedBoxes, HeuristicsMatchTheThesis) {
    if (shared_file("cases").empty()) GTEST_SKIP() << "the reference data is not beside the project";
    const auto value = [&](char name, const std::string& method) {
        run({"run", shared_file(fmt::format("cases/thesis/{}.yaml", name)), "--set", "stopes.method=" + method, "--set",
             "output.formats=[csv]"});
        return JsonText{read("out/summary.json")}.number("/value");
    };
    for (const auto& [name, figure] : {std::pair('a', 722'805'831),
                                       {'b', 701'021'926},
                                       {'c', 430'538'426},
                                       {'d', 745'562'683},
                                       {'e', 737'034'718},
                                       {'f', 473'879'175},
                                       {'g', 626'051'963}})
        EXPECT_NEAR(value(name, "sens-topal"), figure, 1) << name;
    for (const auto& [name, figure] : {std::pair('a', 779'872'119), {'b', 751'953'177}, {'d', 790'524'917}})
        EXPECT_GT(value(name, "sandanayake"), 0.98 * figure) << name;
}

}  // namespace
}  // namespace stopewright::test
