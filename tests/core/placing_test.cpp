// Levels and sections that the solver places, against trying every placing.
#include "core/methods/placing/placing.h"

#include <gtest/gtest.h>

#include <map>
#include <numeric>

#include "support/brute_force.h"
#include "support/random_problem.h"

namespace stopewright::test {
namespace {

using Divided = std::vector<Interval>;

// Every way to lay these lengths, with or without gaps, on the whole numbers from `from` to `to`.
std::vector<Divided> all_runs(int from, int to, const std::vector<int>& lengths) {
    if (from >= to) return {Divided()};
    std::vector<Divided> runs = all_runs(from + 1, to, lengths);
    for (const int length : lengths) {
        if (from + length > to) continue;
        for (Divided run : all_runs(from + length, to, lengths)) {
            run.insert(run.begin(), {1.0 * from, 1.0 * (from + length)});
            runs.push_back(std::move(run));
        }
    }
    return runs;
}

bool leaves_sills(const PlacingRules& rules, const Divided& levels) {
    double foot = -infinity, back = -infinity;
    for (const Interval level : rules.sills ? levels : Divided()) {
        if (level.low - back >= rules.sills->thickness) foot = level.low;
        back = level.high - rules.pillar[2];
        if (back - foot > rules.sills->max_spacing) return false;
    }
    return true;
}

using Worth = std::function<double(Interval level, Interval section)>;

double best_of_all(const PlacingRules& rules, const std::vector<Divided>& stacks, const std::vector<Divided>& rows,
                   const Worth& worth) {
    double best = 0;
    for (const Divided& levels : stacks) {
        if (!leaves_sills(rules, levels)) continue;
        std::vector<double> on_each(levels.size());
        double lined_up = 0;
        for (const Divided& sections : rows) {
            double on_all = 0;
            for (std::size_t n = 0; n < levels.size(); ++n) {
                double sum = 0;
                for (const Interval section : sections) sum += worth(levels[n], section);
                on_each[n] = std::max(on_each[n], sum);
                on_all += sum;
            }
            lined_up = std::max(lined_up, on_all);
        }
        const double value = rules.sections_line_up ? lined_up : std::accumulate(on_each.begin(), on_each.end(), 0.0);
        best = std::max(best, value - rules.level_cost * static_cast<double>(levels.size()));
    }
    return best;
}

TEST(Placing, EqualsBruteForce) {
    constexpr int height = 9, length = 7;
    for (int seed = 0; seed < seeds(120); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const bool places_levels = seed % 4 != 0;
        PlacingRules rules;
        rules.sections = placed_divisions(2, 3, 1, 0);
        rules.levels = places_levels ? placed_divisions(2, 3, 1, 0) : Divisions{3, 0, {}};
        rules.sections_line_up = seed % 3 == 0;
        rules.pillar[2] = random.below(2) / 2.0;
        if (places_levels) rules.level_cost = random.uniform(0, 2);
        if (places_levels && random.below(2) == 0)
            rules.sills = {random.between(1, 4) / 2.0, random.between(5, 12) / 2.0};

        std::map<std::array<double, 4>, double> worths;
        std::vector<TubeWorth> candidates;
        for (const Interval level : rules.levels.starting_in({0, height}))
            for (const Interval section : rules.sections.starting_in({0, length})) {
                if (level.high > height || section.high > length || random.below(5) == 0) continue;
                candidates.push_back({level, section, random.uniform(0, 0.3) * level.length() * section.length()});
                worths[{level.low, level.high, section.low, section.high}] = candidates.back().worth;
            }
        const double best = best_of_all(
            rules, places_levels ? all_runs(0, height, {2, 3}) : std::vector<Divided>{{{0, 3}, {3, 6}, {6, 9}}},
            all_runs(0, length, {2, 3}), [&](Interval level, Interval section) {
                return worths[{level.low, level.high, section.low, section.high}];
            });

        const Placing placing = best_placing(rules, candidates);
        EXPECT_GE(placing_bound(rules, candidates), best - 1e-9);
        EXPECT_LE(placing.worth, best + 1e-9);
        EXPECT_GE(placing.worth, places_levels && rules.sections_line_up ? 0.7 * best : best - 1e-9);
        std::set<double> floors;
        double sum = 0;
        for (const std::size_t n : placing.candidates) {
            floors.insert(candidates[n].level.low);
            sum += candidates[n].worth;
        }
        EXPECT_NEAR(sum - rules.level_cost * static_cast<double>(floors.size()), placing.worth, 1e-9);
    }
}

// Each tube is solved by itself, between listed planes, so nothing that places planes has a part in the answer.
TEST(Placing, ARunEarnsTheBestOfItsTubesSolvedAlone) {
    for (int seed = 0; seed < seeds(3); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const Blocks blocks = blocks_of({11, 5, 11}, {1, 1, 1}, [&](Cell c) {
            const bool is_ore = std::min(c[0], c[2]) > 1 && std::max(c[0], c[2]) < 9 && c[1] > 0 && c[1] < 4;
            return is_ore ? random.uniform(-3, 9) : -20;
        });
        Rules rules = on_cells({1, 1, 1});
        rules.pillar = {1, 1, 0};
        SliceMethod method{.levels = {.placed = {{3, 4, 1}}, .cost = 10.0 * seed},
                           .sections = {.placed = {{3, 4, 1}}},
                           .width = {2, 3}};
        const Problem problem(Model(blocks), by_value(), rules, method);
        const Design design = solve(problem, {.gap = 1});
        ASSERT_EQ(in_words(design.faults), "");

        std::map<std::array<double, 4>, double> worths;
        const auto worth = [&](Interval level, Interval section) {
            const auto [entry, is_new] = worths.try_emplace({level.low, level.high, section.low, section.high});
            method.levels = {.listed = {level.low, level.high}};
            method.sections = {.listed = {section.low, section.high}};
            if (is_new) entry->second = solve(problem.with(method), {.gap = 1}).value;
            return entry->second;
        };
        PlacingRules costs;
        costs.level_cost = 10.0 * seed;
        const double best = best_of_all(costs, all_runs(0, 11, {3, 4}), all_runs(0, 11, {3, 4}), worth);
        EXPECT_GT(best, 100);
        EXPECT_NEAR(design.net_value(), best, 1e-3 * best);
        EXPECT_GE(design.proof.value().bound, best - 1e-6);
    }
}

TEST(Placing, BoxesInPlacedDivisionsEqualBruteForce) {
    constexpr Cell shape{9, 4, 7};
    for (int seed = 0; seed < seeds(20); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Grid<double> values(shape);
        const Blocks blocks = blocks_of(shape, {1, 1, 1}, [&](Cell c) { return values[c] = random.uniform(-8, 9); });
        Rules rules = on_cells({1, 1, 1});
        rules.pillar = {1, 1, 0};
        rules.max_hydraulic_radius.hangingwall = 0.7;  // which bars a wall of 3 by 3, and no other
        PlacingRules placing;
        placing.level_cost = 3.0 * (seed % 3);
        const Design design =
            solve(Problem(Model(blocks), by_value(), rules,
                          BoxMethod{.size = {{2, 1, 2}, Lengths{3, 2, 3}},
                                    .levels = Planes{.placed = {{2, 3, 1}}, .cost = placing.level_cost},
                                    .sections = Planes{.placed = {{3, 4, 1}}}}),
                  {.gap = 0});
        ASSERT_EQ(in_words(design.faults), "");

        std::map<std::array<double, 4>, double> worths;
        const auto worth = [&](Interval level, Interval section) {
            const auto [entry, is_new] = worths.try_emplace({level.low, level.high, section.low, section.high});
            if (!is_new) return entry->second;
            std::vector<Option> options;
            for (const Box& box : all_boxes(shape, {2, 1, 2}, {3, 2, 3})) {
                if (box.low.z != level.low || box.high.z > level.high || box.low.x < section.low ||
                    box.high.x > section.high - 1 || box.size().x * box.size().z == 9)
                    continue;
                const double value = integral(box, shape, [&](Cell c) { return values[c]; });
                if (value > 0) options.push_back({box, value});
            }
            return entry->second = best_layout(options, {1, 1, 0});
        };
        // The last rib may lie beyond the model, and so may ground that a division does not use.
        const double best = best_of_all(placing, all_runs(0, 8, {2, 3}), all_runs(-1, 11, {3, 4}), worth);
        EXPECT_GT(best, 50);
        EXPECT_NEAR(design.net_value(), best, 1e-6);
        EXPECT_NEAR(design.proof.value().bound, best, 1e-3);
    }
}

}  // namespace
}  // namespace stopewright::test
