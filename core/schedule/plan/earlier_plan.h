// The plan of an earlier design, as far as it can be followed by the activities of a revised one.
#pragma once

#include "core/foundation/layout/history.h"
#include "core/schedule/plan/day_reader.h"

namespace stopewright::planning {

class EarlierPlan {
public:
    // The programme's tasks are the network's activities. All three must outlive it.
    EarlierPlan(const EarlierSchedule& earlier, const Network& network, const Programme& needs, double period_days);

    // Each activity on its earlier day, or as soon after as it fits; and what is new, wherever there is room.
    Timings on_its_days() const;

    // The stopes in their earlier order, each as soon as it fits.
    Timings in_its_order() const;

    // Each activity's place in the earlier list of tasks. Empty unless all that the timings do has one.
    std::vector<double> ranks_for(const Timings& timings) const;

    // The stopes that start in another period than they did, or are no longer mined, and what those were worth today.
    struct Moves {
        int stopes = 0;
        double value = 0;
    };
    Moves moves_in(const Starts& by_activity) const;

    bool was_searched_for_the_same() const;  // tasks and limits

private:
    Timings read(const RelationLists& lists, int life) const;
    int earlier_life() const;
    int earlier_period_of(int activity) const;

    const EarlierSchedule& earlier_;
    const Network& network_;
    const Programme& needs_;
    double period_days_;
    std::vector<const EarlierWork*> work_of_;  // for each activity; null if it is new, or was left out
};

// Of all that a plan's worth depends on, but not of the order of its tasks, or of the noise in their figures.
std::uint64_t fingerprint_of(const Network& network, const Programme& needs);

// A schedule as a later revision needs it. `periods` has the first period of each piece of work, if it is a plan.
EarlierSchedule as_earlier(const Network& network, std::span<const ScheduledWork> work, std::span<const int> periods,
                           int periods_a_year);

}  // namespace stopewright::planning
