// A decline past several levels. Each has some tens of places for its landing, and the cheapest chain of them, with
// their accesses and the haulage, is a shortest path whose legs are ramps.
#pragma once

#include "core/methods/access/workings.h"

namespace stopewright::access {

struct Driven {
    std::size_t levels = 0;  // the first so many are joined
    std::string obstacle{};  // if that is none
    bool has_searched = false;
};

// From the best of the workings' sources, past the levels in order. It leaves a pillar from `openings`.
Driven drive_decline(Workings& workings, std::span<const Plan* const> levels, const Openings& openings);

// Through the job's own points. Refuses one that cannot be reached.
void drive_through(Workings& workings, const Openings& openings);

// As the gradient forces, in plan; or the distance, if that is more.
inline double effort_between(const Access& rules, Vec3 from, Vec3 to) {
    return std::max(plan_length(to - from), std::abs(to.z - from.z) / rules.decline.gradient);
}

}  // namespace stopewright::access
