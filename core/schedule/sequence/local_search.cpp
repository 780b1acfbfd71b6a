#include <cassert>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/random.h"
#include "core/schedule/sequence/manchuk.h"
#include "core/schedule/sequence/solvers.h"

namespace stopewright::sequencing {
namespace {

// Takes the job that earns most for each day that it adds, counting `patience` of its development days too.
Sequence build_order(const Panel& panel, double patience, const Watch& watch) {
    Simulator simulator(panel);
    for (std::size_t depth = 0; static_cast<int>(depth) < panel.jobs(); ++depth) {
        const Simulator::Clock before = simulator.clock();
        const double free = std::max(before.last_start, std::ranges::min(simulator.crews(Task::extraction)));
        const bool is_late = watch.expired();
        std::pair<Score, int> best{{infinity, 0}, 0};
        for (int stope = 0; stope < std::ssize(panel.stopes) && !(is_late && best.first.excess == before.score.excess);
             ++stope) {
            if (!simulator.may_start(stope)) continue;
            simulator.push(stope);
            const Activity& job = simulator.activities().back();
            const double days =
                job.end - free + patience * (simulator.clock().metres - before.metres) / panel.rules.metres_per_day;
            if (const Score merit{simulator.clock().score.excess, job.cash > 0 ? job.cash / days : job.cash * days};
                merit.beats(best.first))
                best = {merit, stope};
            simulator.rewind(depth);
        }
        simulator.push(best.second);
    }
    return {simulator.order(), simulator.clock().score};
}

// Swaps the jobs at `first` and `last`, or moves a short run from either of them past the other.
Order rearranged(Order order, int first, int last, Random& random) {
    const int kind = random.below(3);
    const int wanted = random.below(2) == 0 ? 1 : random.between(2, 4), run = std::min(last - first, wanted);
    if (kind == 0) {
        std::swap(order[first], order[last]);
    } else {
        const int middle = kind == 1 ? first + run : last + 1 - run;
        std::rotate(order.begin() + first, order.begin() + middle, order.begin() + last + 1);
    }
    return order;
}

// Tries such moves, mostly not far. Losses are accepted up to a threshold that falls to zero.
void improve(const Panel& panel, Sequence& best, int moves, double heat, Random random, const Watch& watch) {
    Simulator simulator(panel);
    Sequence current = best;
    const int count = panel.jobs();
    const double threshold = heat * std::abs(best.score.npv) / count / count;
    simulator.play(current.order);
    std::vector<Simulator::Clock> clocks = simulator.clocks();  // of the current order, after each job
    std::size_t agreed = 0;                                     // how much of the current order the simulator holds
    for (int move = 0; move < moves && count > 1 && (move % 16 != 0 || !watch.expired()); ++move) {
        // Moves go along the order, so that little of it has to be played again to reach the next.
        const int first = move / 4 % (count - 1);
        const int last = first + static_cast<int>(std::pow(count - first, random.uniform()));
        Order order = rearranged(current.order, first, last, random);
        const double allowed = threshold * std::pow(1 - 1.0 * move / moves, 3) * random.uniform();
        const auto is_accepted = [&](const std::optional<Score>& score, const Score& rival) {
            return score && score->beats({rival.excess, rival.npv - allowed});
        };
        // After the last job moved, the same stopes are mined. If that has earned less and taken no less time, the
        // rest of the order is seldom worth playing.
        const std::size_t already_played = std::min<std::size_t>(agreed, first);
        const std::optional<Score> so_far = simulator.play(std::span(order).first(last + 1), already_played);
        agreed = first;
        const Simulator::Clock& rival = clocks[last + 1];
        if (!so_far || (current.score.excess == 0 && !is_accepted(so_far, rival.score) &&
                        (so_far->excess > 0 || simulator.clock().feed_end > rival.feed_end - 1e-6)))
            continue;
        const std::optional<Score> score = simulator.play(order, last + 1);
        if (!is_accepted(score, current.score)) continue;
        assert(count > 30 || Simulator(panel).play(order)->npv == score->npv);  // replaying a part is replaying all
        current = {std::move(order), *score};
        clocks = simulator.clocks();
        agreed = count;
        if (current.score.beats(best.score)) best = current;
    }
}

}  // namespace

Sequence best_sequence(const Panel& panel, const Watch& watch) {
    const auto best_of = [](const std::vector<Sequence>& all) {
        return *std::ranges::max_element(all,
                                         [](const Sequence& a, const Sequence& b) { return b.score.beats(a.score); });
    };
    constexpr std::array patience{0.0, 0.1, 0.4, 1.0};
    std::vector<Sequence> chains(patience.size() + 1);
    in_parallel(chains.size(), [&](std::size_t n) {
        chains[n] = n < patience.size() ? build_order(panel, patience[n], watch) : greedy(panel);
    });
    Sequence best = best_of(chains);
    const double bound = Relaxation(panel).bound(Simulator(panel));
    const auto is_done = [&] {
        return watch.expired() || (best.score.excess == 0 && bound - best.score.npv <= watch.gap * std::abs(bound));
    };

    // Rounds grow, so that a good answer comes soon. A move costs a pass over the jobs, which sets the most.
    const double count = std::max(1, panel.jobs()), most_moves = std::min(10 * count * count, 3e7 / count);
    for (int round = 0; round < 8 && !is_done(); ++round) {
        chains.assign(4, best);
        const int moves = static_cast<int>(std::min(most_moves, 20 * count * std::pow(2.5, round)));
        in_parallel(chains.size(), [&](std::size_t n) {
            improve(panel, chains[n], moves, round == 0 || n == 0 ? 0 : 0.03 * std::pow(4.0, n),
                    Random(watch.seed, 4 * round + n), watch);
        });
        best = best_of(chains);
        watch.report(best.score.npv, bound);
    }
    if (!is_done()) search_exactly(panel, best, watch);
    return best;
}

}  // namespace stopewright::sequencing
