// A plan as a list. Each goal in turn is put where it first fits, with all that it needs. Annealing the list suits long
// chains of development under a tight limit, and the choice of order, which no short move of one start can change.
#pragma once

#include "core/foundation/base/random.h"
#include "core/foundation/base/watch.h"
#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

// A task that is done for its own sake.
struct Goal {
    int task = 0;
    bool is_wanted = true;  // if not, it is left out
};
using Goals = std::vector<Goal>;

// Turns lists into plans.
class ListReader {
public:
    struct Reading {
        double npv = 0;
        double shortfall = 0;  // mandatory tasks that are missing, and tasks' worth of what the limits are broken by
    };

    virtual ~ListReader() = default;

    // The goals before `first_changed` are as they were in the last list that was read.
    virtual Reading read(const Goals& goals, std::size_t first_changed) = 0;

    // For each goal of the last list, a number that rises in the order in which they were placed.
    virtual std::vector<double> turns_of(const Goals& goals) const = 0;

    std::int64_t work = 0;  // so far, in steps of about a twentieth of a microsecond
};

struct ListAnnealing {
    double work = 0;  // that the reader may do
    double heat = 0;  // at first, as a share of what it costs to delay a usual goal by a period
    double enough = std::numeric_limits<double>::infinity();  // an NPV at which to stop
    double share_of_swaps = 0;  // among the changes of order; the rest move a run of goals
};

// The best list that is come upon: one that keeps the limits if any does, and otherwise the last.
Goals annealed_list(const Programme& programme, Goals goals, ListReader& reader, const ListAnnealing& how,
                    Random& random, const Watch& watch);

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

}  // namespace stopewright::planning
