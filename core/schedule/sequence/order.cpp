#include "core/schedule/sequence/order.h"

#include "core/design/proof.h"
#include "core/schedule/sequence/manchuk.h"

namespace stopewright::sequencing {
namespace {

constexpr double npv_rounding = 1e-9;  // the relaxation and the simulator discount the same cash in other steps

Sequence run(const Panel& panel, Solver solver, const Watch& watch) {
    if (solver == Solver::greedy) return greedy(panel);
    if (solver == Solver::annealing) return anneal(panel, watch);
    if (solver == Solver::decision_making) return decide_by_probability(panel, watch);
    return best_sequence(panel, watch);
}

}  // namespace

Ordering order_stopes(const Panel& panel, Solver solver, const Watch& watch) {
    Ordering result;
    result.found = run(panel, solver, watch);
    result.seconds = watch.clock.seconds();
    if (result.found.score.excess > 0) return result;

    // The exact search is cut by the relaxation, so its proof is no better than that: both are held to the answer.
    const double npv = result.found.score.npv;
    result.bound = reported_bound(npv, Relaxation(panel).bound(Simulator(panel)), true, npv_rounding);
    if (result.found.is_proved) result.bound = npv;
    result.stop_reason = result.bound == npv ? StopReason::optimal : watch.reason(StopReason::finished);
    const Score first = solver == Solver::greedy ? result.found.score : greedy(panel).score;
    if (first.excess == 0) result.greedy_npv = first.npv;
    return result;
}

}  // namespace stopewright::sequencing
