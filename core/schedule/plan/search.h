// Whole plans: from the relaxation, and from each other.
#pragma once

#include "core/schedule/plan/goal_list.h"
#include "core/schedule/plan/relaxation.h"
#include "core/schedule/plan/room.h"

namespace stopewright::planning {

// It keeps the links and the windows, and perhaps not the limits.
struct Trial {
    Starts starts;
    double npv = 0;
    double excess = 0;    // over the limits, in tasks' worth of each
    int broken_row = -1;  // the first

    bool beats(const Trial& other) const { return excess != other.excess ? excess < other.excess : npv > other.npv; }
};

// What the searches share. The programme has been tightened, and must outlive it.
struct SearchSpace : TaskLoads {
    SearchSpace(const Programme& of, const Relaxed& by);

    const Relaxed& relaxed;
    Neighbours before, after;

    Trial judged(Starts starts) const;
};

// Takes tasks in the order in which the relaxation has started `share` of each, or with none by their mean start, and
// puts each where it first fits. Those that it starts less than `least` of are left out.
Trial rounded(const SearchSpace& space, std::optional<double> share, double least);

// Anneals a list of the tasks that pay. No worse than `start`.
Trial reordered(const SearchSpace& space, const Trial& start, std::int64_t moves, double heat, Random random,
                const Watch& watch);

// Anneals the starts themselves for so many moves, from `heat` times what it costs to delay a usual task. No worse than
// `start`.
Trial annealed(const SearchSpace& space, const Trial& start, std::int64_t moves, double heat, Random random,
               const Watch& watch);

// The same, but no limit that `start` keeps is ever broken.
Trial polished(const SearchSpace& space, const Trial& start, std::int64_t moves, double heat, Random random,
               const Watch& watch);

// For a few tasks, tries every plan that could beat `best`, up to a few million of them.
Trial exhausted(const SearchSpace& space, Trial best);

// Leaves out each task that ends after so many periods. None if one of those is mandatory.
std::optional<Trial> closed_after(const SearchSpace& space, const Trial& trial, int life);

// Leaves out each task that costs money and that no other needs, if the limits allow.
Trial pruned(const SearchSpace& space, const Trial& trial);

}  // namespace stopewright::planning
