// The order in which tubes are designed, chosen, made to meet and proved, and how those stages share the time.
//
// Every tube that the levels and sections allow is a candidate. Where the solver places them, the best that do not
// overlap are chosen; fixed ones are the case in which all are. Each stage starts from a whole mine and leaves a whole
// mine, coarse first and finer afterwards, so a short time limit costs a little everywhere.
#pragma once

#include "core/methods/slices/places.h"

namespace stopewright::slices {

struct Outcome {
    Layout layout{};            // its stopes and their value, before any fill or cost of levels
    double free_value = 0;      // of the same tubes with no limit on steps
    double bound = 0;           // after the cost of levels
    double drive_value = 0;     // which is in both values, and not yet in the bound
    bool is_too_large = false;  // some tube is, for any lattice

    std::size_t tubes_sketched = 0;        // the rest have no stopes, for want of time
    bool is_meeting_hurried = false;       // so the limit on steps seems to cost more than it does
    std::vector<std::string> cut_short{};  // each stage that the clock cut, in words

    // For each place, without its fingerprint. One that there was no time for has a least gain of infinity.
    std::vector<GroundRecord> records{};
};

// The places are numbered afresh if some of them are chosen.
Outcome run_pipeline(const Site& site, const SliceRules& rules, Places& places, const Watch& watch);

}  // namespace stopewright::slices
