// A solid's rock in each of the simulations.
#pragma once

#include "core/foundation/evaluation/evaluation.h"

namespace stopewright {

// For each simulation, by how much a solid's Contents::value and Contents::graded differ from the estimate.
struct SimulatedContents {
    SimulatedContents() = default;
    // `takes` are of one solid, in which no row covers `missing_volume`.
    SimulatedContents(const Rock& rock, std::span<const Take> takes, double missing_volume);

    // Fills in what is at risk, if the cut-off is to be met in so many simulations.
    void put_risk_in(Contents& contents, int simulations_needed) const;

    double share_meeting_cutoff(const StopeLimits& limits, const Contents& contents) const;

    std::vector<double> value, graded;
};

// A solid's contents by the estimate and in each simulation. Unlike what is at risk, these add up.
struct SimulatedSolid {
    SimulatedSolid(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows);  // that may reach it

    void add(const SimulatedSolid& other, double times);
    Contents with_risk(const StopeLimits& limits) const;

    Contents estimate;
    SimulatedContents simulated;
};

}  // namespace stopewright
