// Skins on every side and of every source, fill, flat dilution, and the cap on a class.
#include <gtest/gtest.h>

#include "core/foundation/base/random.h"
#include "support/brute_force.h"
#include "support/problems.h"

namespace stopewright::test {
namespace {

// Boxes of whole cells, with skins of whole half cells, in rock of density 1 whose waste costs `waste_cost`.
struct Counter {
    Grid<double> value;
    Vec3 below, above;
    double fill_cost = 0;  // for a unit of area

    Box skinned(const Box& box) const { return {box.low - below, box.high + above}; }

    double worth(const std::vector<Box>& boxes) const {
        double sum = 0;
        for_each_cell({{}, value.shape + value.shape}, [&](Cell c) {
            const Vec3 point{c[0] / 2.0 + 0.25, c[1] / 2.0 + 0.25, c[2] / 2.0 + 0.25};
            if (std::ranges::any_of(boxes, [&](const Box& box) { return skinned(box).holds(point); }))
                sum += value[{c[0] / 2, c[1] / 2, c[2] / 2}] / 8;
        });
        for (std::size_t a = 0; a < boxes.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b) {
                std::array sides{common(boxes[a], boxes[b]).size().x, common(boxes[a], boxes[b]).size().y,
                                 common(boxes[a], boxes[b]).size().z};
                std::ranges::sort(sides);
                if (sides[0] == 0) sum -= fill_cost * sides[1] * sides[2];
            }
        }
        return sum;
    }

    double best(std::span<const Box> free, std::vector<Box>& chosen) const {
        double most = worth(chosen);
        for (std::size_t n = 0; n < free.size(); ++n) {
            if (std::ranges::any_of(chosen, [&](const Box& other) { return overlap(free[n], other); })) continue;
            chosen.push_back(free[n]);
            most = std::max(most, best(free.subspan(n + 1), chosen));
            chosen.pop_back();
        }
        return most;
    }
};

// The design's value as a share of the best, after comparing both with a count.
double beside_brute_force(const Counter& counter, const Rules& rules, Cell least, Cell most) {
    const Cell shape = counter.value.shape;
    Economics economics = by_value();
    economics.waste_cost = 1;
    const auto lengths = [](Cell c) { return Lengths{1.0 * c[0], 1.0 * c[1], 1.0 * c[2]}; };
    const Model model(blocks_of(shape, {1, 1, 1}, [&](Cell c) { return counter.value[c]; }));
    const Design design = solve(Problem(model, economics, rules, BoxMethod{.size = {lengths(least), lengths(most)}}));
    EXPECT_EQ(in_words(design.faults), "");
    std::vector<Box> free = all_boxes(shape, least, most), chosen;
    std::erase_if(free, [&](const Box& box) {
        return !Box{{}, as_vector(lengths(shape))}.holds(counter.skinned(box)) || counter.worth({box}) <= 0;
    });
    const double best = counter.best(free, chosen);
    for (const Stope& stope : design.stopes)
        chosen.push_back(box_of(stope.undiluted.points.empty() ? stope.solid : stope.undiluted));
    EXPECT_NEAR(design.value, counter.worth(chosen), 1e-6);
    EXPECT_GE(design.proof.value().bound, best - 1e-6);
    return best > 0 ? design.value / best : 1;
}

Grid<double> random_values(Random& random, Cell shape) {
    Grid<double> value(shape);
    for (double& v : value.cells) v = random.uniform(-7, 10);
    return value;
}

TEST(Dilution, SkinsOnEverySideAreSharedAndTheBoundIsAboveBruteForce) {
    double shares = 0;
    for (int seed = 0; seed < 30; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Rules rules = on_cells({1, 1, 1});
        Dilution& skins = rules.dilution;
        skins = {.hangingwall = 0.5, .floor = random.below(2) / 2.0, .back = 0.5, .ends = random.below(2) / 2.0};
        const Counter counter{random_values(random, {skins.ends > 0 ? 6 : 4, 4, skins.floor > 0 ? 5 : 4}),
                              {skins.ends, 0, skins.floor},
                              {skins.ends, 0.5, 0.5}};
        shares += beside_brute_force(counter, rules, {2, 1, 2}, {2, 1, 2});
    }
    EXPECT_GT(shares, 0.985 * 30);
}

TEST(Dilution, FillIsChargedOnceForEachContactAndTheBoundIsAboveBruteForce) {
    double shares = 0;
    for (int seed = 0; seed < 40; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Rules rules = on_cells({1, 1, 1});
        rules.backfill_dilution = {random.uniform(0.1, 1.5), 2};
        const Counter counter{random_values(random, {4, 2, 3}), {}, {}, 2 * rules.backfill_dilution.thickness};
        shares += beside_brute_force(counter, rules, {2, 1, 1}, {3, 1, 2});
    }
    EXPECT_GT(shares, 0.99 * 40);
}

// Four boxes' worth of ore in a row along X, 2 wide, between barren rock. SKIN is 0.2, 0.4, 0.6 and absent.
Problem row_of_four(Rules rules, const Method& method, std::array<double, 4> grades = {10, 10, 10, 10}) {
    Blocks blocks = blocks_of({8, 6, 2}, {1, 1, 1}, [](Cell) { return 0; });
    blocks.fields.clear();
    for (const ModelPoint& centre : blocks.centres) {
        const int box = static_cast<int>(centre.x / 2);
        blocks.fields["G"].push_back(std::abs(centre.y - 3) < 1 ? grades[box] : 0);
        blocks.fields["SKIN"].push_back(box == 3 ? std::nan("") : 0.2 * (box + 1));
        blocks.fields["CLASS"].push_back(centre.x > 5 ? 3 : 1);
    }
    rules.block_size = {1, 1, 1};
    return {Model(blocks), {.field = "G", .mining_cost = 4}, std::move(rules), method, {.fields = {"G"}}};
}

const std::array<Method, 2> both_methods{
    BoxMethod{.size = {{2, 2, 2}}}, SliceMethod{.levels = {.spacing = 2}, .sections = {.spacing = 2}, .width = {2, 2}}};

TEST(Dilution, AFieldSetsASkinThenTheZoneThenTheJob) {
    for (const Method& method : both_methods) {
        Rules rules{.dilution = {.hangingwall = 0.9, .hangingwall_field = "SKIN"}};
        const auto skins = [&] {
            const Design design = solve(row_of_four(rules, method));
            EXPECT_EQ(in_words(design.faults), "");
            std::vector<double> found;
            for (const Stope& stope : design.stopes) found.push_back(std::round((stope.volume / 4 - 2) * 1e4) / 1e4);
            return found;
        };
        EXPECT_EQ(skins(), (std::vector{0.2, 0.4, 0.6, 0.9}));
        rules.zones = {{.name = "EAST", .where = BoxRegion{{4, 0, 0}, {8, 6, 2}}, .hangingwall = 0.1, .footwall = 1}};
        EXPECT_EQ(skins(), (std::vector{0.2, 0.4, 1.6, 1.1}));
    }
}

TEST(Dilution, AFlatShareCountsInTheValueAndTheHeadGrade) {
    for (const Method& method : both_methods) {
        Rules rules{.flat_dilution = {0.25, {{"G", 1}}}};
        const auto value = [&] { return solve(row_of_four(rules, method, {10, 8, 4.7, 4.8})).value; };
        // Each box is 8 t, and brings 2 t that lose 3 each.
        EXPECT_NEAR(value(), 8 * (6 + 4 + 0.8) - 3 * 6, 1e-3);
        rules.cutoff = {.field = "G", .head_grade = 6.7};  // 8 is diluted to 6.6
        EXPECT_NEAR(value(), 8 * 6 - 6, 1e-3);
    }
    EXPECT_THROW(row_of_four({.flat_dilution = {0.5, {{"G", 13}}}}, both_methods[0]), BadInput);
}

TEST(Dilution, AStopeThatCannotPayForItsFillIsLeftOut) {
    for (const Method& method : both_methods) {
        // Each contact is 4 square metres, and costs 16. The second box is worth 8, too little to shift towards.
        const Design design = solve(row_of_four({.backfill_dilution = {0.5, 2}}, method, {10, 5, 10, 10}));
        EXPECT_NEAR(design.value, 3 * 48 - 16, 1e-2);
        EXPECT_EQ(design.stopes.size(), 3);
    }
}

TEST(MaxShare, NoStopeHoldsMoreOfTheClassAndTheCheckSaysSo) {
    for (const Method& method : both_methods) {
        const auto capped = [&](double share) {
            return row_of_four({.max_share = ShareCap{{.field = "CLASS", .numbers = {3}}, share}}, method);
        };
        const Design half = solve(capped(0.51));
        EXPECT_NEAR(half.value, 3 * 48, 1e-2);
        EXPECT_NEAR(solve(capped(0.4)).value, 2 * 48, 1e-2);
        const std::vector<Fault> faults = check(capped(0.4), half);
        ASSERT_EQ(faults.size(), 1);
        EXPECT_EQ(faults[0].rule, "max_share");
    }
}

TEST(Dilution, TheCheckMissesNoSkin) {
    const Rules given{.pillar = {0.5, 0, 0}, .dilution = {.hangingwall = 0.3, .ends = 0.1, .footwall_field = "SKIN"}};
    for (const Method& method : both_methods) {
        const Design design = solve(row_of_four(given, method));
        ASSERT_FALSE(design.stopes.empty());
        EXPECT_EQ(in_words(design.faults), "");
        for (int change = 0; change < 2; ++change) {
            Rules other = given;
            change == 0 ? void(other.dilution.ends = 0.12) : other.dilution.footwall_field.clear();
            EXPECT_NE(in_words(check(row_of_four(other, method), design)).find("dilution"), std::string::npos);
        }
    }
}

}  // namespace
}  // namespace stopewright::test
