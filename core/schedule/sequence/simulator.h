// The one judge of what an order is worth and whether it is feasible.
//
// Stopes start in the order given, and each activity starts as early as the crews and rules allow. Money flows
// evenly over an activity. Rules that waiting can satisfy make the work wait. The two that it cannot, unbroken feed
// and the idle limit, are counted in days of excess, so that a search can work its way out of them.
//
// A stope is a void from its start until its fill has cured, and no work passes through one. Work that is placed
// first holds the stope back, and work that is placed later goes before or after the void. With no fill there is no
// after: all that is reached through a stope is made ready first, and all that is hauled through it is drawn.
#pragma once

#include <span>

#include "core/schedule/sequence/panel.h"

namespace stopewright::sequencing {

using Order = std::vector<int>;  // of stopes

enum class Task { development, preparation, extraction, backfill };

struct Activity {
    Task task = Task::development;
    int stope = 0, segment = -1, crew = -1;
    double start = 0, end = 0, cash = 0;
};

// Feasibility first, then value.
struct Score {
    double excess = 0, npv = 0;

    bool beats(const Score& other) const {
        return std::abs(excess - other.excess) > 1e-9 ? excess < other.excess
                                                      : npv > other.npv + 1e-12 * std::abs(other.npv);
    }
};

class Simulator {
public:
    explicit Simulator(const Panel& panel);

    // False if it is finished, or must wait for a stope that is not.
    bool may_start(int stope) const;
    void push(int stope);  // the stope's next job
    void rewind(std::size_t jobs);

    // Replays `order` from position `from`. None if a stope comes before one that it must follow.
    std::optional<Score> play(std::span<const int> order, std::size_t from = 0);

    struct Clock {
        Score score;
        double last_start = 0, feed_end = 0;
        double metres = 0, development_cost = 0, development_gain = 0;  // so far; the money is not discounted
        std::size_t activities = 0, changes = 0;
        const char* broken_rule = nullptr;  // the first, and the stope at which it broke
        int blocked_stope = -1;
    };
    const Clock& clock() const { return clocks_.back(); }
    const std::vector<Clock>& clocks() const { return clocks_; }  // before any job, and after each
    const Order& order() const { return order_; }
    const std::vector<Activity>& activities() const { return activities_; }
    int jobs_left(int stope) const { return panel_.parts() - jobs_done_[stope]; }
    std::span<const double> crews(Task task) const {
        return free_[static_cast<int>(task)];
    }  // when each is free; negative until first used

    // What a unit of money spread evenly over these days is worth on day 0.
    double discount(double start, double end) const;

private:
    bool disturbs(const Activity& work, int mined) const;
    void start_when_clear(Activity& work) const;
    void start_when_safe(Activity& work, std::span<const int> through);
    double cured(int stope) const;
    double make_ready(int stope);
    void set_day(std::size_t which, double day);
    double develop(int stope, int segment, int& crew, double not_before);
    int first_free(Task task) const;
    void record(const Activity& activity);
    void breach(const char* rule, int stope, double days);

    const Panel& panel_;
    double daily_rate_;
    Order order_;
    std::vector<Clock> clocks_;
    std::vector<Activity> activities_;
    std::vector<double> crew_was_free_;     // for each activity, to undo it
    std::vector<std::size_t> extractions_;  // among the activities, by start
    std::array<std::vector<double>, 3> free_;
    std::vector<double> driven_;  // when each segment is finished; negative until then
    std::vector<int> jobs_done_;
    std::vector<std::array<double, 3>> drawn_;  // when each stope's jobs end, after a zero
    std::vector<double> opened_;                // when each stope's first job starts
    // When each stope is ready, negative until then; and after those, until when work passes through each.
    std::vector<double> days_;
    std::vector<std::pair<std::size_t, double>> changes_;  // to those, to undo them
    double longest_job_ = 0;
};

}  // namespace stopewright::sequencing
