// `base: auto`: solves at each offset of the levels, then of the sections, and keeps the best.
#pragma once

#include <functional>

#include "core/foundation/layout/layout.h"
#include "stopewright/problem.h"

namespace stopewright {

struct BestOffsets {
    Layout layout;                        // its proof covers the offsets that it says
    std::map<std::string, double> bases;  // by the job's name for the planes
    Method method;                        // with those bases
};

// `solve_at` is given the problem's method with every base fixed. If none is to be found, it is called once.
BestOffsets try_offsets(const Problem& problem, const Watch& watch,
                        const std::function<Layout(const Method&, const Watch&)>& solve_at);

}  // namespace stopewright
