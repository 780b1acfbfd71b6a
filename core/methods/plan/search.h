// Whole plans: from the relaxation, and from each other.
#pragma once

#include "core/foundation/base/random.h"
#include "core/methods/plan/relaxation.h"

namespace stopewright::plan {

// It keeps the links and the windows, and perhaps not the limits.
struct Trial {
    Starts starts;
    double npv = 0;
    double excess = 0;    // over the limits, in tasks' worth of each
    int broken_row = -1;  // the first

    bool beats(const Trial& other) const { return excess != other.excess ? excess < other.excess : npv > other.npv; }
};

// What a task takes of one limit, in each period that it lasts.
struct Use {
    int first_row = 0;
    double amount = 0, base = 0;
};

// A task as the inner loops want it. Its uses are a run of the landscape's.
struct Job {
    int earliest = 0, latest = 0, duration = 0, first_use = 0, last_use = 0;
    bool is_a_cost = false, is_mandatory = false;
};

// What the searches share. The programme has been tightened, and must outlive it.
struct Landscape {
    Landscape(const Programme& of, const Relaxed& by);

    const Programme& programme;
    const Relaxed& relaxed;
    Neighbours before, after;
    Discounts discounts;
    std::vector<double> tolerances, usual_uses;  // by limit; the second for a period of a task that uses any
    std::vector<Job> jobs;
    std::vector<Use> uses;
    std::vector<double> factors;  // of a use's base, by row

    Trial judged(Starts starts) const;
};

// How far a search has got, from 0 to 1: by its work, unless the clock is ahead of that.
class Pace {
public:
    explicit Pace(const Watch& watch) : watch_(watch), seconds_(watch.seconds_left()) {}

    double at(double share_of_work) const {
        constexpr double grace = 0.1;  // so that a slow start does not change the answer
        const double by_clock =
            seconds_ <= 0 || watch_.interrupted() ? 1 : (clock_.seconds() / seconds_ - grace) / (1 - grace);
        if (by_clock > share_of_work) *watch_.hurried = true;
        return std::max(by_clock, share_of_work);
    }

private:
    const Watch& watch_;
    double seconds_;
    Stopwatch clock_;
};

// Takes tasks in the order in which the relaxation has started `share` of each, or with none by their mean start, and
// puts each where it first fits. Those that it starts less than `least` of are left out.
Trial rounded(const Landscape& landscape, std::optional<double> share, double least);

// Anneals the order in which the tasks that pay are taken, each with all that it needs, where each first fits. It suits
// long chains of development under a tight limit, which no short move can change. No worse than `start`.
Trial reordered(const Landscape& landscape, const Trial& start, std::int64_t moves, double heat, Random random,
                const Watch& watch);

// Anneals the starts themselves for so many moves, from `heat` times what it costs to delay a usual task. No worse than
// `start`.
Trial annealed(const Landscape& landscape, const Trial& start, std::int64_t moves, double heat, Random random,
               const Watch& watch);

// The same, but no limit that `start` keeps is ever broken.
Trial polished(const Landscape& landscape, const Trial& start, std::int64_t moves, double heat, Random random,
               const Watch& watch);

// For a few tasks, tries every plan that could beat `best`, up to a few million of them.
Trial exhausted(const Landscape& landscape, Trial best);

// Leaves out each task that costs money and that no other needs, if the limits allow.
Trial pruned(const Landscape& landscape, const Trial& trial);

}  // namespace stopewright::plan
