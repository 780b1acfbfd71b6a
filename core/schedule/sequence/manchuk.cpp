#include "core/schedule/sequence/manchuk.h"

#include <numeric>
#include <utility>

#include "core/foundation/base/random.h"

namespace stopewright::sequencing {
namespace {

// Leaves the simulator as it was.
bool is_feasible_next(Simulator& simulator, int stope) {
    if (!simulator.may_start(stope)) return false;
    const double before = simulator.clock().score.excess;
    simulator.push(stope);
    const bool is_feasible = simulator.clock().score.excess == before;
    simulator.rewind(simulator.order().size() - 1);
    return is_feasible;
}

// The positions, from `from` on, of the stopes that could be mined at `from`.
std::vector<int> feasible_at(Simulator& simulator, const Order& order, int from) {
    simulator.play(
        std::span(order).first(from),
        std::ranges::mismatch(simulator.order(), std::span(order).first(from)).in2 - std::span(order).begin());
    std::vector<int> positions;
    for (int n = from; n < std::ssize(order); ++n)
        if (is_feasible_next(simulator, order[n])) positions.push_back(n);
    return positions;
}

// Follows `wanted` from position `from` as closely as the rules allow.
Sequence follow(Simulator& simulator, Order wanted, int from) {
    simulator.rewind(from);
    for (auto next = wanted.begin() + from; next != wanted.end(); ++next) {
        auto chosen = std::find_if(next, wanted.end(), [&](int stope) { return is_feasible_next(simulator, stope); });
        if (chosen == wanted.end())
            chosen = std::find_if(next, wanted.end(), [&](int stope) { return simulator.may_start(stope); });
        std::rotate(next, chosen, chosen + 1);
        simulator.push(*next);
    }
    return {std::move(wanted), simulator.clock().score};
}

class Learner {
public:
    Learner(const Panel& panel, const Watch& watch)
        : panel_(panel),
          watch_(watch),
          simulator_(panel),
          best_(greedy(panel)),
          weights_(panel.stopes.size(), {0.5, -0.5, -0.5, -0.5}) {}

    Sequence learn() {
        for (int at = 0; at < panel_.jobs() && !watch_.expired(); ++at) decide(at, false);
        for (bool gained = true; std::exchange(gained, false);)
            for (int at = 0; at < panel_.jobs() && !watch_.expired(); ++at) gained = decide(at, true) || gained;
        return best_;
    }

private:
    using Properties = std::array<double, 4>;  // profit, time to mine, and the time and cost of making it ready

    std::vector<Properties> properties_of(const std::vector<int>& positions, int at) {
        std::vector<Properties> all;
        Properties sums{1e-30, 1e-30, 1e-30, 1e-30};
        for (const int position : positions) {
            const Work& work = panel_.work[best_.order[position]];
            const double before = simulator_.clock().metres;
            simulator_.push(best_.order[position]);
            const double metres = simulator_.clock().metres - before;
            simulator_.rewind(at);
            all.push_back({work.cash, work.extraction_days,
                           metres / panel_.rules.metres_per_day + work.preparation_days,
                           metres * panel_.rules.cost_per_metre});
            for (int n = 0; n < 4; ++n) sums[n] += std::abs(all.back()[n]);
        }
        for (Properties& properties : all)
            for (int n = 0; n < 4; ++n) properties[n] /= sums[n];
        return all;
    }

    // Tries the likeliest stope at this position. If that loses, its weights descend until another is likelier.
    bool decide(int at, bool by_swapping) {
        const std::vector<int> positions = feasible_at(simulator_, best_.order, at);
        const std::vector<Properties> properties = properties_of(positions, at);
        const auto log_odds = [&](std::size_t n) {
            return std::inner_product(properties[n].begin(), properties[n].end(),
                                      weights_[best_.order[positions[n]]].begin(), 0.0);
        };
        std::vector<std::size_t> untried(positions.size());
        std::iota(untried.begin(), untried.end(), 0);
        std::ranges::stable_sort(untried, std::greater(), log_odds);
        for (std::size_t k = 0; k < untried.size() && !watch_.expired(); ++k) {
            const std::size_t n = untried[k];
            if (positions[n] == at && !by_swapping) return false;
            Order order = best_.order;
            by_swapping
                ? std::swap(order[at], order[positions[n]])
                : void(std::rotate(order.begin() + at, order.begin() + positions[n], order.begin() + positions[n] + 1));
            if (Sequence trial = follow(simulator_, std::move(order), at); trial.score.beats(best_.score)) {
                best_ = std::move(trial);
                return true;
            }
            if (k + 1 == untried.size()) break;
            const double step =
                (log_odds(n) - log_odds(untried[k + 1]) + 1e-9) /
                std::inner_product(properties[n].begin(), properties[n].end(), properties[n].begin(), 1e-30);
            for (int p = 0; p < 4; ++p) weights_[best_.order[positions[n]]][p] -= step * properties[n][p];
        }
        return false;
    }

    const Panel& panel_;
    const Watch& watch_;
    Simulator simulator_;
    Sequence best_;
    std::vector<Properties> weights_;
};

Order all_jobs(const Panel& panel) {
    Order order;
    for (int job = 0; job < panel.jobs(); ++job) order.push_back(job / panel.parts());
    return order;
}

}  // namespace

Sequence greedy(const Panel& panel) {
    Order order = all_jobs(panel);
    std::ranges::stable_sort(order, std::greater(), [&](int stope) { return panel.work[stope].cash; });
    Simulator simulator(panel);
    return follow(simulator, order, 0);
}

Sequence anneal(const Panel& panel, const Watch& watch) {
    Random random(watch.seed);
    Order shuffled = all_jobs(panel);
    for (std::size_t n = shuffled.size(); n > 1; --n) std::swap(shuffled[n - 1], shuffled[random.below(n)]);
    Simulator simulator(panel);
    Sequence current = follow(simulator, shuffled, 0), best = current;
    const double first_heat = std::abs(current.score.npv);
    for (double heat = first_heat; heat > 1e-7 * first_heat && panel.jobs() > 1 && !watch.expired();) {
        const int at = random.below(panel.jobs() - 1);
        const std::vector<int> feasible = feasible_at(simulator, current.order, at);
        Order order = current.order;
        if (!feasible.empty()) std::swap(order[at], order[feasible[random.below(feasible.size())]]);
        Sequence trial = follow(simulator, std::move(order), at);
        const bool is_near = trial.score.excess <= current.score.excess &&
                             std::exp(-std::abs(trial.score.npv - current.score.npv) / heat) > 0.9;
        const bool is_accepted = trial.order != current.order && (trial.score.beats(current.score) || is_near);
        heat *= is_accepted ? 0.99 : 0.999;
        if (is_accepted) current = std::move(trial);
        if (current.score.beats(best.score)) best = current;
    }
    return best;
}

Sequence decide_by_probability(const Panel& panel, const Watch& watch) { return Learner(panel, watch).learn(); }

}  // namespace stopewright::sequencing
