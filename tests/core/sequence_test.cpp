#include <tuple>

#include "core/foundation/base/random.h"
#include "core/schedule/sequence/manchuk.h"
#include "core/schedule/sequence/order.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

using namespace sequencing;

std::vector<sequencing::Stope> random_stopes(Random& random, int count, int per_level, double poorest) {
    std::vector<sequencing::Stope> stopes;
    for (int n = 0; n < count; ++n) {
        const int level = n / per_level;
        const Vec3 low{20.0 * (n % per_level), 10.0 * random.below(2), 30.0 * level};
        const double tonnes = random.uniform(10'000, 30'000);
        stopes.push_back({n + 1.0,
                          std::to_string(n + 1),
                          {low, low + Vec3{20, 15, 30}},
                          tonnes,
                          tonnes / 3,
                          tonnes * random.uniform(poorest, 60)});
    }
    return stopes;
}

sequencing::Rules simplified_rules() {
    sequencing::Rules rules;
    rules.discount_rate = 0.15;
    rules.metres_per_day = 5;
    rules.cost_per_metre = 2000;
    rules.prepared_per_day = 700;
    rules.tonnes_per_day = 700;
    rules.unbroken_feed = true;
    return rules;
}

sequencing::Rules random_rules(Random& random) {
    sequencing::Rules rules = simplified_rules();
    const auto chance = [&](double share) { return random.uniform() < share; };
    rules.metres_per_day = random.uniform(1, 8);
    rules.cure_days = 20;
    rules.unbroken_feed = chance(0.5);
    if (chance(0.3)) return rules;
    std::tie(rules.development_crews, rules.preparation_crews, rules.mining_crews) =
        std::tuple(random.between(1, 2), random.between(1, 2), random.between(1, 2));
    for (bool* rule : {&rules.backfill, &rules.clear_above_below, &rules.quiet_levels}) *rule = chance(0.35);
    rules.whole_stopes = chance(0.8);
    rules.one_heading = chance(0.7);
    if (chance(0.25)) rules.max_idle = random.uniform(5, 50);
    rules.direction = chance(0.4) ? random.between(-1, 1) : 0;
    if (chance(0.3)) rules.passes = {{-5, 5, 0}, {70, 10, 0}};
    return rules;
}

// Every permutation, each on a simulator of its own.
std::optional<double> best_of_all_orders(const Panel& panel) {
    Order order;
    for (int job = 0; job < panel.jobs(); ++job) order.push_back(job / panel.parts());
    std::optional<double> best;
    do {
        if (const auto score = Simulator(panel).play(order); score && score->excess == 0)
            best = std::max(best.value_or(-infinity), score->npv);
    } while (std::ranges::next_permutation(order).found);
    return best;
}

TEST(Sequence, EqualsBruteForceUnderRandomMixesOfRules) {
    int feasible = 0, infeasible = 0;
    for (int seed = 0; seed < 300; ++seed) {
        Random random(seed);
        const sequencing::Rules rules = random_rules(random);
        const Panel panel(random_stopes(random,
                                        !rules.whole_stopes ? 4
                                        : seed % 15 == 0    ? 8
                                                            : random.between(1, 7),
                                        3, seed % 2 == 0 ? -10 : 5),
                          rules);
        const std::optional<double> best = best_of_all_orders(panel);
        Watch watch;
        watch.gap = 0;
        // The exact search is also tried from a poor start, so that it has something to find.
        sequencing::Sequence from_greedy = greedy(panel);
        search_exactly(panel, from_greedy, watch);
        for (const sequencing::Sequence& found : {best_sequence(panel, watch), from_greedy}) {
            ASSERT_EQ(found.score.excess == 0, best.has_value()) << "seed " << seed;
            EXPECT_NEAR(found.score.npv, best.value_or(found.score.npv), 1e-3) << "seed " << seed;
        }
        EXPECT_GE(Relaxation(panel).bound(Simulator(panel)), best.value_or(-infinity) - 1e-3) << "seed " << seed;
        ++(best ? feasible : infeasible);
    }
    EXPECT_GT(feasible, 150);
    EXPECT_GT(infeasible, 10);
}

TEST(Sequence, ProvesTheOptimumForNineteenStopesAndMatchesOrBeatsThePublishedSolvers) {
    for (int seed = 0; seed < 3; ++seed) {
        Random random(seed);
        const Panel panel(random_stopes(random, 19, 7, 5), simplified_rules());
        Watch watch;
        watch.gap = 0;
        const sequencing::Sequence ours = best_sequence(panel, watch);
        EXPECT_TRUE(ours.is_proved) << "seed " << seed;
        for (const sequencing::Sequence& other :
             {greedy(panel), anneal(panel, watch), decide_by_probability(panel, watch)})
            EXPECT_FALSE(other.score.beats(ours.score)) << "seed " << seed;
    }
}

}  // namespace
}  // namespace stopewright::test
