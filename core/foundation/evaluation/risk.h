// A solid's rock in each of the simulations.
#pragma once

#include "core/foundation/evaluation/evaluation.h"

namespace stopewright {

// For each simulation, by how much a solid's Contents::value and Contents::graded differ from the estimate.
struct SimulatedContents {
    // `takes` are of one solid, in which no row covers `missing_volume`.
    SimulatedContents(const Rock& rock, std::span<const Take> takes, double missing_volume);

    // Fills in what is at risk, if the cut-off is to be met in so many simulations.
    void put_risk_in(Contents& contents, int simulations_needed) const;

    double share_meeting_cutoff(const StopeLimits& limits, const Contents& contents) const;

    std::vector<double> value, graded;
};

}  // namespace stopewright
