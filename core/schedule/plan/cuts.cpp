#include "core/schedule/plan/cuts.h"

#include <numeric>

#include "core/foundation/base/wide_vectors.h"
#include "core/schedule/plan/linear_form.h"
#include "core/schedule/plan/start_nodes.h"

namespace stopewright::planning {
namespace {

class PrimalDual {
public:
    PrimalDual(const Programme& programme, CutRows& rows, const Relaxed& start)
        : programme_(programme),
          periods_(programme.periods),
          rows_(rows),
          nodes_(programme),
          shares_(static_cast<std::size_t>(programme.size()) * periods_),
          prices_(rows.size()) {
        const std::vector<double> values = values_of_shares();
        values_.assign(values.begin(), values.end());
        for (int n = 0; n < programme.size(); ++n) {
            const Task& task = programme.tasks[n];
            const std::span<const float> started = start.started(n);
            const std::span<float> own = shares_of(n).subspan(task.earliest);
            std::ranges::fill(own, task.is_mandatory ? 1 : started.back());
            std::ranges::copy(started, own.begin());
        }
        for (int row = 0; row < programme.rows(); ++row)
            prices_[rows.first_row_of_limit(row / periods_) + row % periods_] = static_cast<float>(start.prices[row]);
    }

    // Takes so many steps, and ends on the mean of the shares and prices that they passed, which circle the answer.
    void run(int steps, const Watch& watch) {
        constexpr int steps_between_samples = 10;
        choose_step_sizes();
        std::vector<float> ahead = shares_, worths = values_, share_sums(shares_.size()), price_sums(prices_.size());
        float samples = 0;
        for (int step = 0; step < steps && (step == 0 || !watch.expired()); step += steps_between_samples) {
            for (int n = 0; n < steps_between_samples; ++n) {
                rows_.step_prices(ahead, price_steps_, prices_, worths);
                step_shares(worths.data(), ahead.data());
            }
            std::ranges::transform(share_sums, shares_, share_sums.begin(), std::plus());
            std::ranges::transform(price_sums, prices_, price_sums.begin(), std::plus());
            ++samples;
        }
        // Many prices fall to nothing, and arithmetic on the tiniest numbers is very slow.
        const auto mean = [&](float sum) { return std::abs(sum) < 1e-12F ? 0 : sum / samples; };
        std::ranges::transform(share_sums, shares_.begin(), mean);
        std::ranges::transform(price_sums, prices_.begin(), mean);
    }

    // The best closure at the present prices, in double precision.
    double bound() const {
        std::vector<double> worths = values_of_shares(), of_nodes(nodes_.size());
        double sum = programme_.fixed_value + rows_.charge_side_rows(prices_, worths);
        for (int n = 0; n < programme_.size(); ++n) {
            const Task& task = programme_.tasks[n];
            for (int period = task.earliest; period < periods_; ++period) {
                const int node = nodes_.first[n] + std::min(period, task.latest) - task.earliest;
                const bool is_sure = node == nodes_.first[n + 1];
                (is_sure ? sum : of_nodes[node]) += worths[n * periods_ + period];
            }
        }
        return sum + nodes_.best_closure(std::move(of_nodes)).worth;
    }

    void copy_prices_to(Relaxed& relaxed) const {
        for (int row = 0; row < programme_.rows(); ++row)
            relaxed.prices[row] = prices_[rows_.first_row_of_limit(row / periods_) + row % periods_];
    }

    void copy_shares_to(Relaxed& relaxed) {
        for (int n = 0; n < programme_.size(); ++n)
            std::copy_n(&shares_of(n)[programme_.tasks[n].earliest], relaxed.started(n).size(),
                        relaxed.shares.begin() + relaxed.first[n]);
    }

private:
    std::span<float> shares_of(int task) {
        return std::span(shares_).subspan(static_cast<std::size_t>(task) * periods_, periods_);
    }

    // What starting by each period adds to starting by the next.
    std::vector<double> values_of_shares() const {
        const Discounts discounts(programme_);
        std::vector<double> values(shares_.size());
        for (int n = 0; n < programme_.size(); ++n) {
            const Task& task = programme_.tasks[n];
            for (int start = task.earliest; start <= task.latest; ++start)
                values[n * periods_ + start] =
                    discounts.of(task, start) - discounts.of(task, start == task.latest ? never : start + 1);
        }
        return values;
    }

    // Prices range from that of one crosscut to that of the whole mine, so each row is weighted by its own. With any
    // weights, steps of these sizes converge: Pock and Chambolle, "Diagonal Preconditioning for First Order Primal-Dual
    // Algorithms in Convex Optimization".
    void choose_step_sizes() {
        constexpr float of_mean_price = 0.3F, of_usual_price = 0.1F;  // so that a price of nothing can still rise
        std::vector<float> weights(prices_.size());
        for (const CutRows::Run& run : rows_.runs()) {
            float mean = 0;
            for (const float price : std::span(prices_).subspan(run.first_row, run.count))
                mean += std::abs(price) / static_cast<float>(run.count);
            for (int row = run.first_row; row < run.first_row + run.count; ++row)
                weights[row] = std::abs(prices_[row]) + of_mean_price * mean + of_usual_price * run.usual_price;
        }
        share_steps_ = rows_.column_sizes(weights);
        for (int n = 0; n < programme_.size(); ++n) {
            const Task& task = programme_.tasks[n];
            for (int period = 0; period < periods_; ++period) {
                const bool is_fixed = period < task.earliest || (task.is_mandatory && period >= task.latest);
                float& step = share_steps_[n * periods_ + period];
                step = is_fixed ? 0 : 1 / std::max(step, 1e-9F);
            }
        }
        const std::vector<float> row_sizes = rows_.row_sizes();
        for (std::size_t row = 0; row < weights.size(); ++row) weights[row] /= std::max(row_sizes[row], 1e-9F);
        price_steps_ = std::move(weights);
    }

    // Moves each share by its worth, leaves in `ahead` where one more such move would take it, and resets the worths.
    void step_shares(float* worths, float* ahead) {
        float* shares = shares_.data();
        const float *steps = share_steps_.data(), *values = values_.data();
        const int count = static_cast<int>(shares_.size());
        with_widest_vectors([=] {
#pragma omp simd
            for (int n = 0; n < count; ++n) {
                const float moved = shares[n] + steps[n] * worths[n];
                const float at_least_none = moved > 0 ? moved : 0;
                const float kept = at_least_none < 1 ? at_least_none : 1;
                ahead[n] = 2 * kept - shares[n];
                shares[n] = kept;
                worths[n] = values[n];
            }
        });
    }

    const Programme& programme_;
    int periods_;
    CutRows& rows_;
    StartNodes nodes_;
    std::vector<float> shares_, values_, share_steps_;  // by task and period
    std::vector<float> prices_, price_steps_;           // by row
};

// It ends when several rounds together have gained next to nothing.
void add_cuts_to_sum(const Programme& programme, const OrderRules& order_rules, double enough, const Watch& watch,
                     Relaxed& relaxed, int most_rounds) {
    constexpr int steps_in_a_round = 200, rounds_in_a_stage = 3;
    constexpr double least_gain = 2e-4;  // in a stage, as a share of the bound
    if (programme.tasks.empty() || !can_add_cuts(programme) || relaxed.bound <= enough || watch.expired()) return;
    CutRows rows(programme, order_rules);
    if (relaxed.is_solved && !rows.has_cuts()) return;
    PrimalDual method(programme, rows, relaxed);
    const bool has_exact_prices = relaxed.is_solved;
    double own_bound = std::numeric_limits<double>::infinity(), stage_bound = own_bound;
    for (int round = 1, idle_stages = 0; round <= most_rounds && idle_stages < 2; ++round) {
        method.run(steps_in_a_round, watch);
        own_bound = std::min(own_bound, method.bound());
        if (own_bound < relaxed.bound) {
            relaxed.bound = own_bound;
            method.copy_shares_to(relaxed);
            if (!has_exact_prices) method.copy_prices_to(relaxed);
        }
        if (relaxed.bound <= enough || watch.expired()) return;
        if (round % rounds_in_a_stage != 0) continue;
        idle_stages =
            stage_bound - own_bound < least_gain * std::abs(own_bound - programme.fixed_value) ? idle_stages + 1 : 0;
        stage_bound = own_bound;
    }
    relaxed.is_solved = true;
}

}  // namespace

bool can_add_cuts(const Programme& programme) {
    constexpr double most_rows = 1.5e7;  // about 25 bytes each
    return static_cast<double>(programme.tasks.size() + programme.links.size()) * programme.periods <= most_rows;
}

void add_cuts(const Programme& programme, const OrderRules& order_rules, double enough, const Watch& watch,
              Relaxed& relaxed, BoundEffort effort) {
    if (programme.is_sum_over_tasks())
        return add_cuts_to_sum(programme, order_rules, enough, watch, relaxed, effort.rounds_of_cuts);
    const LinearForm form(programme);
    OrderRules with_closing = order_rules;
    std::ranges::copy(form.before_closing, std::back_inserter(with_closing.after_if_both));
    add_cuts_to_sum(form.programme, with_closing, enough, watch, relaxed, effort.rounds_of_cuts);
    relaxed.life = life_by_shares(form, relaxed);
}

}  // namespace stopewright::planning
