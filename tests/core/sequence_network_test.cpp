// The best order of stopes on a designed network, beside a trial of every order.
#include "core/schedule/sequence/design_panel.h"
#include "support/mine_of_pods.h"
#include "support/random_problem.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

TEST(Access, TheOrderOnANetworkEqualsBruteForce) {
    int with_voids = 0;
    for (int seed = 0; seed < seeds(60); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        auto [problem, access] = random_mine(random, 1, 2);
        access.leave_out_unpaying = false;
        access.is_unfilled = seed % 2 == 0;
        const Design design = develop(solve(problem), access);
        sequencing::StopeList list = sequencing::stopes_of(design);
        std::vector<sequencing::Stope>& stopes = list.stopes;
        for (sequencing::Stope& stope : stopes) stope.value *= random.uniform(0.2, 1);
        sequencing::Rules rules;
        rules.discount_rate = 0.15;
        rules.development_crews = random.between(1, 2);
        rules.mining_crews = random.between(1, 2);
        rules.metres_per_day = 20;
        rules.prepared_per_day = 900;
        rules.tonnes_per_day = 100;
        rules.cure_days = 30.0 * (seed % 2);
        rules.whole_stopes = stopes.size() > 3 || seed % 3 != 0;
        if (stopes.size() > 6) continue;
        Operations operations{.heading_metres_per_day = 20, .stope_tonnes_per_day = 100};
        if (rules.is_filled()) operations.backfill.emplace();
        const sequencing::Panel panel = panel_of(network_of(design, operations), list, rules);
        with_voids += panel.has_voids ? 1 : 0;
        sequencing::Order order;
        for (int job = 0; job < panel.jobs(); ++job) order.push_back(job / panel.parts());
        double best = -infinity;
        do {
            if (const auto score = sequencing::Simulator(panel).play(order)) best = std::max(best, score->npv);
        } while (std::ranges::next_permutation(order).found);
        Watch watch;
        watch.gap = 0;
        EXPECT_NEAR(best_sequence(panel, watch).score.npv, best, 1e-3);
        EXPECT_GE(sequencing::Relaxation(panel).bound(sequencing::Simulator(panel)), best - 1e-3);
    }
    EXPECT_GT(with_voids, 20);
}

}  // namespace
}  // namespace stopewright::test
