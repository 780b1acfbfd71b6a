// Going on from an earlier design: against every layout of a short row, and under random mixes of every rule.
#include "core/revise/revise.h"

#include <gtest/gtest.h>

#include "core/revise/changes.h"
#include "support/mine_of_pods.h"
#include "support/random_problem.h"

namespace stopewright::test {
namespace {

// The library has no job file to take checksums of, so the rules are said to be the same.
DesignBasis unchanged_rules() { return {.stope_rules = "same", .access = "same", .access_layout = "same"}; }

StoredDesign as_stored(const Design& design) {
    StoredDesign stored = stored_form_of(design);
    stored.basis = unchanged_rules();
    return stored;
}

Changes changes_from(const StoredDesign& earlier, const Design& later, const Problem& problem) {
    return changes_between(earlier, as_stored(later), {.now = &problem, .has_same_prices = true});
}

// A row of cells of 1 m, with stopes 2 or 3 long and a pillar of 1.
struct RowOfCells {
    using Stretch = std::pair<int, int>;  // its first cell, and the one after its last

    std::vector<double> values;

    Problem problem() const {
        const Blocks blocks =
            blocks_of({static_cast<int>(values.size()), 1, 1}, {1, 1, 1}, [&](Cell c) { return values[c[0]]; });
        Rules rules = on_cells({1, 1, 1});
        rules.pillar = {1, 0, 0};
        return {Model(blocks), by_value(), rules, BoxMethod{.size = {{2, 1, 1}, Lengths{3, 1, 1}}}};
    }

    double value_of(Stretch stope) const {
        return std::accumulate(values.begin() + stope.first, values.begin() + stope.second, 0.0);
    }

    static Stretch stretch_of(const Stope& stope) {
        const Box box = box_of(stope.solid);
        return {static_cast<int>(std::lround(box.low.x)), static_cast<int>(std::lround(box.high.x))};
    }

    // The most that any layout from this cell on scores.
    double best_from(int cell, const std::function<double(Stretch)>& score) const {
        if (cell + 2 > std::ssize(values)) return 0;
        double best = best_from(cell + 1, score);
        for (int end = cell + 2; end <= cell + 3 && end <= std::ssize(values); ++end)
            best = std::max(best, score({cell, end}) + best_from(end + 1, score));
        return best;
    }
};

TEST(Revise, BoxesAreTheBestOfEveryLayoutWhenAnEarlierStopeCountsForItsLeastGainMore) {
    constexpr double for_a_kept_stope = 1e6;
    int changed = 0, held_back = 0;
    for (int seed = 0; seed < seeds(400); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed, 0);
        RowOfCells row;
        for (int cell = 0; cell < 18; ++cell) row.values.push_back(random.uniform(-40, 100));
        const Design first = solve(row.problem(), {.gap = 0});
        for (int n = 0; n < 5; ++n) row.values[random.below(18)] = random.uniform(-120, 160);

        Revision revision{.least_gain = std::array{0.0, 0.05, 0.4}[seed % 3], .basis = unchanged_rules()};
        std::set<RowOfCells::Stretch> earlier;
        for (const Stope& stope : first.stopes) earlier.insert(RowOfCells::stretch_of(stope));
        RowOfCells::Stretch kept{-1, -1}, dropped{-1, -1};
        if (random.below(3) == 0) {
            revision.keep.names = {first.stopes.front().name};
            kept = RowOfCells::stretch_of(first.stopes.front());
        }
        if (random.below(3) == 0) {
            revision.drop.names = {first.stopes.back().name};
            dropped = RowOfCells::stretch_of(first.stopes.back());
        }
        const auto score = [&](RowOfCells::Stretch stope) {
            if (stope == kept) return for_a_kept_stope;
            if (stope.first < dropped.second && dropped.first < stope.second) return -infinity;
            return row.value_of(stope) * (earlier.contains(stope) ? 1 + revision.least_gain : 1);
        };

        const Design revised = revise(row.problem(), as_stored(first), revision, {}, {.gap = 0});
        double scored = 0;
        for (const Stope& stope : revised.stopes) {
            scored += score(RowOfCells::stretch_of(stope));
            changed += earlier.contains(RowOfCells::stretch_of(stope)) ? 0 : 1;
        }
        EXPECT_NEAR(scored, row.best_from(0, score), 1e-2);
        if (kept.first >= 0 || dropped.first >= 0) continue;
        const double best = row.best_from(0, [&](RowOfCells::Stretch stope) { return row.value_of(stope); });
        EXPECT_NEAR(revised.proof.value_or(Proof()).bound, best, 1e-2);
        held_back += revised.value < best - 1e-2 ? 1 : 0;
    }
    EXPECT_GT(changed, 100);
    EXPECT_GT(held_back, 10);
}

void expect_steps_add_up(const ReserveSteps& steps, const Design& before, const Design& after) {
    const double scale = 1 + before.value + std::abs(after.value);
    EXPECT_NEAR(steps.before.value, before.value, 1e-9 * scale);
    EXPECT_NEAR(before.value + steps.mined.value + steps.model.value + steps.prices.value + steps.design.value,
                after.value, 1e-9 * scale);
}

void expect_names_for_life(const Design& before, const Design& after) {
    std::map<std::string, const Stope*> earlier;
    std::set<int> numbers;
    for (const Stope& stope : before.stopes) {
        earlier[stope.name] = &stope;
        numbers.insert(stope.number);
    }
    std::set<std::string> names;
    for (const Stope& stope : after.stopes) {
        EXPECT_TRUE(names.insert(stope.name).second) << stope.name;
        const auto found = earlier.find(stope.name);
        if (found == earlier.end()) {
            EXPECT_TRUE(numbers.insert(stope.number).second) << stope.name;
            continue;
        }
        EXPECT_EQ(stope.number, found->second->number) << stope.name;
        EXPECT_TRUE(overlap(box_of(stope.solid), box_of(found->second->solid))) << stope.name;
    }
}

// Scales the grades of the third of the rows that lie nearest to one of them.
void estimate_one_part_again(Random& random, Blocks& blocks) {
    const auto place_of = [&](std::size_t row) {
        return Vec3{blocks.centres[row].x, blocks.centres[row].y, blocks.centres[row].z};
    };
    const Vec3 middle = place_of(random.below(static_cast<int>(blocks.centres.size())));
    std::vector<std::size_t> rows(blocks.centres.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return length(place_of(row) - middle); });
    for (const std::size_t row : std::span(rows).first(rows.size() / 3))
        blocks.fields.at("G")[row] *= random.uniform(0.1, 2);
}

// Keeps one stope, drops another, and has a third surveyed, each by chance.
Revision decisions_on(Random& random, const Design& design) {
    Revision revision{.least_gain = std::array{0.0, 0.02, 0.2}[random.below(3)], .basis = unchanged_rules()};
    const int count = static_cast<int>(design.stopes.size()), first = random.below(count);
    const auto stope = [&](int n) { return design.stopes[(first + n) % count]; };
    if (random.below(2) == 0) revision.keep.names = {stope(0).name};
    if (random.below(2) == 0 && count > 1) revision.drop.names = {stope(1).name};
    if (random.below(2) == 0 && count > 2) revision.mined.solids = {{"VOID", coordinates(stope(2).solid)}};
    return revision;
}

void revise_random_mixes(int method, int count, const std::vector<void (*)(Random&, Draw&)>& additions) {
    int with_changes = 0;
    for (int seed = 0; seed < count; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed, method);
        Draw draw = draw_problem(random, method, {10, 8, 8}, true);
        for (const auto add : additions) add(random, draw);
        const Control control{.gap = std::holds_alternative<SliceMethod>(draw.method) ? 1 : 0.01, .seed = 1};
        const Problem before = draw.problem();
        const Design first = solve(before, control);
        if (first.stopes.empty()) continue;
        const StoredDesign earlier = as_stored(first);

        const Design same = revise(before, earlier, {.basis = unchanged_rules()}, {}, control);
        const Changes none = changes_from(earlier, same, before);
        EXPECT_EQ(none.count(Change::same), none.stopes.size());

        estimate_one_part_again(random, draw.blocks);
        const Problem after = draw.problem();
        const Revision revision = decisions_on(random, first);
        const Design revised = revise(after, earlier, revision, {}, control);
        EXPECT_EQ(in_words(revised.faults), "");
        // Only what is kept or mined may break a rule, and the check is not told which that is.
        for (const Fault& fault : check(after, with_voids(revised)))
            EXPECT_TRUE(fault.stope >= 0 && with_voids(revised).stopes[fault.stope].is_fixed()) << in_words({fault});
        EXPECT_GE(revised.proof.value_or(Proof{.bound = infinity}).bound, revised.net_value());
        expect_names_for_life(first, revised);

        const Changes changes = changes_from(earlier, revised, after);
        expect_steps_add_up(changes.steps, first, revised);
        for (const StopeChange& change : changes.stopes) {
            const std::string name = change.before ? change.before->name() : "";
            if (std::ranges::count(revision.keep.names, name) > 0) {
                EXPECT_EQ(change.change, Change::same) << name;
            } else if (std::ranges::count(revision.drop.names, name) > 0) {
                EXPECT_EQ(change.change, Change::dropped) << name;
            }
        }
        EXPECT_EQ(changes.count(Change::mined), revision.mined.solids.size());
        with_changes += changes.count(Change::reshaped) + changes.count(Change::added) > 0 ? 1 : 0;
    }
    EXPECT_GT(with_changes, count / 5);
}

TEST(Revise, RandomBoxesPassTheCheck) {
    revise_random_mixes(0, seeds(40), {});
    revise_random_mixes(0, seeds(20), {add_dilution, add_spans});
    revise_random_mixes(0, seeds(15), {tie_boxes});
    revise_random_mixes(0, seeds(8), {free_framework});
}

TEST(Revise, RandomSlopingWallsPassTheCheck) {
    revise_random_mixes(3, seeds(16), {});
    revise_random_mixes(3, seeds(12), {add_dilution, add_spans, add_shaping});
    revise_random_mixes(3, seeds(10), {add_panels, add_dilution});
    revise_random_mixes(3, seeds(8), {add_panels, add_dilution, free_framework, add_spans, turn_zones});
}

TEST(Revise, DevelopmentStaysAndGrowsToReachANewPod) {
    const std::pair<Box, double> first_pod{{{100, 50, 40}, {180, 60, 80}}, 1500},
        new_pod{{{200, 50, 0}, {260, 60, 40}}, 2500};
    const Access access = access_from({100, -250, 120});
    const Design first = develop(solve(mine_of({32, 20, 12}, {first_pod})), access);
    const Problem richer = mine_of({32, 20, 12}, {first_pod, new_pod});
    const Design revised = revise(richer, as_stored(first), {.basis = unchanged_rules()}, access, {});

    EXPECT_EQ(in_words(check(richer, access, revised)), "");
    const Changes changes = changes_from(as_stored(first), revised, richer);
    EXPECT_EQ(changes.count(Change::same), 8);
    EXPECT_EQ(changes.count(Change::added), 6);
    const auto headings_that_are = [&](Change change) {
        return std::ranges::count(changes.headings, change, &HeadingChange::change);
    };
    EXPECT_EQ(headings_that_are(Change::same), std::ssize(first.development->headings));
    EXPECT_GT(headings_that_are(Change::added), 0);
}

TEST(Revise, RandomDevelopmentPassesTheCheckWhenTheOreMoves) {
    int with_stopes = 0;
    for (int seed = 0; seed < seeds(12); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed, 7);
        const auto [before, access] = random_mine(random, 4, 4);
        const Problem after = random_mine(random, 4, 4).problem;
        const Design first = develop(solve(before), access);
        Revision revision{.basis = unchanged_rules()};
        if (!first.stopes.empty()) revision.keep.names = {first.stopes[0].name};
        const Design revised = revise(after, as_stored(first), revision, access, {});
        EXPECT_EQ(in_words(check(after, access, revised)), "");
        with_stopes += revised.stopes.size() > 1 ? 1 : 0;
    }
    EXPECT_GT(with_stopes, seeds(12) / 2);
}

}  // namespace
}  // namespace stopewright::test
