// Money by the lines of the cash flow. Income is positive, and costs are negative.
#pragma once

#include <array>
#include <numeric>
#include <string_view>

namespace stopewright {

class Cash {
public:
    // In the order of cash_flow.csv.
    enum Line {
        revenue,  // after refining
        royalty,
        mining,  // by the tonne, with any cost of depth
        processing,
        fill,
        development,  // headings by the metre, and the opening of levels
        yearly,
        capital,
        stope_cost,  // the fixed cost of each
        haulage,
        sustaining,
        rehandling,
        closure,
        other,  // the value of a planner's own tasks, where their table does not say what it is made of
        line_count
    };
    static constexpr std::array<std::string_view, line_count> names{
        "REVENUE", "ROYALTY",    "MINING",  "PROCESSING", "FILL",       "DEVELOPMENT", "YEARLY",
        "CAPITAL", "STOPE_COST", "HAULAGE", "SUSTAINING", "REHANDLING", "CLOSURE",     "OTHER"};

    // Those that a task has. The rest belong to the mine as a whole.
    static constexpr std::array lines_of_a_task{revenue,     royalty,    mining,  processing, fill,
                                                development, stope_cost, haulage, sustaining};

    // Whether a line falls due when the ore is milled, and not when it is mined.
    static constexpr bool is_at_the_mill(int line) {
        return line == revenue || line == royalty || line == processing || line == sustaining;
    }

    double& operator[](int line) { return amounts_[line]; }
    double operator[](int line) const { return amounts_[line]; }

    double total() const { return std::accumulate(amounts_.begin(), amounts_.end(), 0.0); }

    void add(const Cash& more, double times = 1) {
        for (int line = 0; line < line_count; ++line) amounts_[line] += times * more[line];
    }

private:
    std::array<double, line_count> amounts_{};
};

}  // namespace stopewright
