#include "support/methods.h"

namespace stopewright::test {
namespace {

using Compare = Methods;

TEST_F(Compare, CompareListsEachMethodThatFitsAndADrawnDesign) {
    write_random_model({8, 5, 5}, 1);
    write_job({1, 1, 1}, "size: {min: [2, 2, 2]}");
    const double optimum = solve().number("/value");
    const Outcome outcome = run({"compare", "job.yaml", "-o", "all", "--solids", "out/stopes.obj"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    const std::vector<double> values = column("all/compare.csv", "VALUE");
    ASSERT_EQ(values.size(), 9U);
    EXPECT_NEAR(values.front(), optimum, 1e-9);
    EXPECT_NEAR(values.back(), optimum, 1e-9);
    EXPECT_NEAR(values[1], JsonText{read("all/sens-topal/summary.json")}.number("/value"), 1e-9);
    for (const double shortfall : column("all/compare.csv", "SHORTFALL")) EXPECT_FALSE(shortfall < -1e-9);
    EXPECT_NE(outcome.out.find("-- envelopes"), std::string::npos);
}

TEST_F(Compare, AGradeNamedLikeAnotherColumnIsToldApart) {
    write_model({2, 2, 2}, {1, 1, 1}, [](Cell) { return 1; }, {{"DILUTION", [](Cell) { return 7; }}});
    write_job({1, 1, 1}, "size: {min: [2, 2, 2]}");
    solve({"output.fields=[DILUTION]"}, "compare");
    EXPECT_EQ(column("out/compare.csv", "DILUTION_GRADE").at(0), 7);
    EXPECT_EQ(column("out/compare.csv", "DILUTION").at(0), 0);
}

}  // namespace
}  // namespace stopewright::test
