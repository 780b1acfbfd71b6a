// Tasks, the links between them, and limits in each period. Periods count from 0 here, and from 1 in files.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace stopewright::planning {

constexpr int never = 1 << 20;  // the start of a task that is left out

struct Task {
    std::string name;
    double value = 0;
    int duration = 1, earliest = 0, latest = never;  // the last two of its start
    bool is_mandatory = false;
    bool is_barred = false;     // it is never done, on purpose
    bool is_divisible = false;  // it stands for work that may be shared among periods; only in a LinearForm
};

// `to` can only be done if `from` is, and starts at least `wait` after it.
struct Link {
    int from = 0, to = 0, wait = 0;
};

// In each period, the sum over tasks of `use` + factor x `base` is at most `most`. A least is a most of the negative,
// and a head grade is one of metal less the grade times the tonnes.
struct Limit {
    // With a stockpile, ore may reach the mill later than its task, so not every limit is a plain sum over tasks.
    enum class Place { mine, mill, stockpile };

    std::string name;               // as the job has it, such as CU.min
    std::vector<double> use, base;  // over each task's whole duration; the second may be empty
    std::vector<double> factor, most;
    Place place = Place::mine;
    double opening_use = 0, opening_base = 0;  // of what is on the stockpile at the start

    double used(int task, int period) const {
        return base.empty() ? use[task] : use[task] + factor[period] * base[task];
    }
    bool is_plain() const;  // no task gives any back, so leaving one out never breaks it
};

// The tonnes of each task are its use of the mill's limit. The programme's last limit is on what the stockpile holds.
struct Stockpile {
    int mill_limit = 0;
    double rehandling_cost = 0;
    std::vector<double> margins{};  // the part of each task's value that is earned when its ore is milled
    double opening_margin = 0;
};

using Starts = std::vector<int>;

struct Programme {
    int periods = 0;
    double discount = 1;  // over one period
    std::vector<Task> tasks;
    std::vector<Link> links;
    std::vector<Limit> limits;

    // What the mine as a whole costs today, for each length of its life from 0 to `periods`. Empty if that is nothing.
    std::vector<double> life_costs{};
    std::optional<Stockpile> stockpile{};
    double fixed_value = 0;  // of every plan

    // In the plan of a design: the most stopes that may be mined on any day of each period. Empty if there is no limit.
    std::vector<int> stopes_at_once{};

    int size() const { return static_cast<int>(tasks.size()); }
    int rows() const { return static_cast<int>(limits.size()) * periods; }  // by limit, and then by period
    double most(int row) const { return limits[row / periods].most[row % periods]; }

    // The share of its value that a task loses in a period; never nothing, since searches take their scale from it.
    double cost_of_delay() const { return std::max(0.01, 1 - discount); }

    bool has_only_plain_limits() const { return std::ranges::all_of(limits, &Limit::is_plain); }
    bool has_blend() const;  // a limit that is not plain, other than the capacities of the mill and the stockpile

    // If not, its NPV and its loads need a WholeMine too.
    bool is_sum_over_tasks() const { return life_costs.empty() && !stockpile; }
    bool gains_by_staying_open() const { return !std::ranges::is_sorted(life_costs); }  // which puts off the closure
    const Limit& mill() const { return limits[stockpile.value().mill_limit]; }

    int life(const Starts& starts) const;  // the periods up to the last in which a task is done or ore is milled

    // The periods in which work may be added at no cost: those of its life, or all if staying open costs nothing.
    int periods_open(const Starts& starts) const { return life_costs.empty() ? periods : life(starts); }

    bool keeps_links_and_windows(const Starts& starts) const;
    double npv(const Starts& starts) const;
    std::vector<double> loads(const Starts& starts) const;  // of each row
    std::vector<double> tolerances() const;                 // by limit: what summing in another order may add

    // Calls `visit(row, load)` for each row in the mine that a task would load, if it had this start.
    template <class Visit>
    void for_each_load(int task, int start, Visit&& visit) const {
        const int duration = tasks[task].duration;
        for (int limit = 0; limit < std::ssize(limits); ++limit) {
            if (limits[limit].place != Limit::Place::mine) continue;
            for (int period = start; period < start + duration; ++period)
                visit(limit * periods + period, limits[limit].used(task, period) / duration);
        }
    }
};

// For each task, the links to it or from it.
class Neighbours {
public:
    struct Arc {
        int task = 0, wait = 0;
    };
    enum class Way { before, after };

    Neighbours(int tasks, std::span<const Link> links, Way way);

    std::span<const Arc> of(int task) const { return {arcs_.data() + first_[task], arcs_.data() + first_[task + 1]}; }

private:
    std::vector<int> first_;
    std::vector<Arc> arcs_;
};

// What a unit of value is worth today, by the task's duration and start.
class Discounts {
public:
    explicit Discounts(const Programme& programme);

    double of(const Task& task, int start) const {
        return start == never ? 0 : task.value * (sums_[start + task.duration] - sums_[start]) / task.duration;
    }

private:
    std::vector<double> sums_;
};

// Each after all that it needs. Refuses a cycle, and names its tasks.
std::vector<int> in_order_of_need(const Programme& programme);

// The tasks that a best plan could hold, each after those that it needs, with their windows as narrow as is sure.
// What a mandatory task needs is mandatory. Refuses one that cannot be done, and says why, and a programme
// that is too large.
struct Tightened {
    Programme programme;
    std::vector<int> originals;
    std::string impossible{};  // in words, if any that pay can never be done
};
Tightened tightened(const Programme& whole);

}  // namespace stopewright::planning
