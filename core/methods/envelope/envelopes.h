// The published envelopes: unions of minimum stopes, which may overlap. They outline what is worth mining, and are not
// layouts.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/box_rules.h"
#include "core/foundation/site/site.h"

namespace stopewright {

// The order in which cells are visited: the first axis changes slowest.
struct Scan {
    Cell axes{0, 1, 2};
    std::array<bool, 3> reversed{};
};

// Nikbin, Ataee-pour, Shahriar and Pourrahimian: the stope that adds the most, until none adds anything.
Layout solve_nikbin(const Site& site, const BoxRules& rules, const Watch& watch);

// Ataee-pour's maximum value neighbourhood.
Layout solve_mvn(const Site& site, const BoxRules& rules, const Scan& scan, const Watch& watch);

// Alford's floating stope. The stopes are the inner envelope; with `cutoffs`, that of the most valuable pass.
Layout solve_floating(const Site& site, const BoxRules& rules, std::optional<double> cutoff,
                      const std::vector<double>& cutoffs, const Watch& watch);

}  // namespace stopewright
