// Our envelope: the best union of minimum stopes that we can find, with a bound.
#pragma once

#include "core/methods/envelope/envelopes.h"

namespace stopewright {

// Starts from the best of the published envelopes, improves it, and bounds every envelope.
Layout solve_envelope(const Site& site, const BoxRules& rules, const Scan& scan, std::optional<double> cutoff,
                      const std::vector<double>& cutoffs, const Watch& watch);

}  // namespace stopewright
