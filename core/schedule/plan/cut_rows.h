// The relaxation of a programme as rows over x(task, period), the share of the task that has started by that period.
//
//   Links         x(b, t) <= x(a, t - wait), and x(a, t) <= x(a, t + 1).
//   Limits        The load of all tasks in period t is at most the limit.
//   Gates         The load of all that lies beyond a task c is at most the limit times x(c, t). Without this, a
//                 tenth of a decline lets a tenth of every stope beneath it fill the mill. It is the hourglass cut of
//                 Rivera Letelier and others, "Production Scheduling for Strategic Open Pit Mine Planning: A
//                 Mixed-Integer Programming Approach", stated for one period at a time.
//   After if both x(b, t) + x(a, last) - x(a, t - wait) <= 1: once b has started, a has started or never will.
//   Apart         Two tasks do not both start within their waits before t.
//
// Shares and prices are flat arrays, with each task's or each run's periods side by side, so that the compiler
// can vectorise every loop.
#pragma once

#include <array>

#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

// Two tasks that go in either order, the second to start at least its wait after the other.
struct Apart {
    std::array<int, 2> tasks{};
    std::array<int, 2> waits{};  // after each of them
};

// Rules that bind only if both of their tasks are done.
struct OrderRules {
    std::vector<Link> after_if_both;
    std::vector<Apart> apart;
};

class CutRows {
public:
    CutRows(const Programme& programme, const OrderRules& order_rules);  // the first must outlive it

    // Rows that belong together, such as those of one link.
    struct Run {
        int first_row = 0, count = 0;
        float usual_price = 0;  // a rough guess, in money
    };

    int size() const { return runs_.empty() ? 0 : runs_.back().first_row + runs_.back().count; }
    const std::vector<Run>& runs() const { return runs_; }
    bool has_cuts() const;  // besides the links and the limits
    int first_row_of_limit(int limit) const { return limits_[limit].gates[0].first_row; }

    // Raises each price by its step times what `shares` break its row by, and takes the new prices from `worths`.
    void step_prices(std::span<const float> shares, std::span<const float> steps, std::span<float> prices,
                     std::span<float> worths);

    // Takes from `worths` the prices of all rows but the links, which a closure keeps by itself. Returns what those
    // rows allow, at their prices.
    double charge_side_rows(std::span<const float> prices, std::span<double> worths) const;

    // The sums of the coefficients' sizes: in each row; and in each column, with the rows weighted.
    std::vector<float> row_sizes() const;
    std::vector<float> column_sizes(std::span<const float> weights) const;

private:
    // x[later + n] <= x[earlier + n]; or with `is_equal`, the two are the same.
    struct LinkRun {
        int first_row = 0, count = 0, later = 0, earlier = 0;
        bool is_equal = false;
    };

    struct Term {
        int task = 0;
        int shift = 0;  // the row of period t has the share at t - shift; if negative, the share at the end
        float sign = 1;
    };
    // From `first_period` on, the terms add up to no more than 1.
    struct PairRun {
        int first_row = 0, first_period = 0;
        std::vector<Term> terms;
    };

    struct Gate {
        int task = -1;    // none for the first of a limit's gates, which is the limit itself
        int parent = -1;  // an earlier gate
        int first_row = 0;
    };
    struct Load {
        int task = 0, gate = 0;
        double amount = 0, base = 0;  // in each period that the task lasts
    };
    struct LimitRows {
        const Limit* limit = nullptr;
        std::vector<Gate> gates{};
        std::vector<Load> loads{};
    };

    int add_run(int count, double usual_price);
    void add_links();
    void add_pairs(const OrderRules& order_rules);
    void add_limit(const Limit& limit, std::span<const int> parents);
    double usual_price_of(int task) const;
    int at(int task, int period) const { return task * periods_ + period; }

    // With `Sizes`, every coefficient counts as its size, and nothing is allowed. `excesses` start at the first side
    // row.
    template <bool Sizes>
    void measure_side_rows(std::span<const float> shares, std::span<float> excesses) const;
    template <bool Sizes>
    void measure_pairs(std::span<const float> shares, float* excesses) const;
    template <bool Sizes>
    void measure_limits(std::span<const float> shares, float* excesses) const;

    template <bool Sizes, class Real>
    void charge(std::span<const float> prices, std::span<Real> worths) const;
    template <bool Sizes, class Real>
    void charge_pairs(std::span<const float> prices, std::span<Real> worths) const;
    template <bool Sizes, class Real>
    void charge_limits(std::span<const float> prices, std::span<Real> worths) const;

    const Programme& programme_;
    int periods_;
    double mean_value_ = 1e-9;
    std::vector<Run> runs_;
    std::vector<LinkRun> links_;
    int first_side_row_ = 0;
    std::vector<PairRun> pairs_;
    std::vector<LimitRows> limits_;
    std::vector<float> excesses_;  // of the side rows, as room to work in
};

}  // namespace stopewright::planning
