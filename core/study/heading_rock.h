// The solids of the headings, and the rock that they take.
//
// Rock is counted once, by exact clipping. Where two headings meet, it goes with one that is already mined, or else
// with the earlier in their list. Where a heading runs in a stope, it goes with the stope; but with `access.ore` it
// goes with the heading, unless the stope is opened first.
#pragma once

#include "core/design/ledger.h"

namespace stopewright {

// The design with this development, whose headings gain their solids and their rock. With `access.ore`, the design is
// net of the headings, and its stopes pay for hauling only what they have left.
Design with_headings(Design design, Development development, const Access& rules);

// Sets each stope's cost of haulage, and their sum, by the tonnes that the design's stopes now deliver.
void charge_haulage(const Design& design, const Access& rules, Development& development);

// What one length of a heading breaks.
struct BrokenRock {
    double volume = 0, tonnes = 0;
    Amount ore{};  // without `access.ore`, the rock that would pay for its processing
    double ore_value = 0, ore_revenue = 0;

    // With `access.ore`.
    std::vector<Take> ore_rows{};  // whose `solid` is the heading
    std::vector<int> stopes{};     // that it takes rock from
};

// A length of heading runs from its `start` to that of the next length of the same heading, or else to the end.
// `starts` are in the order of the headings, and of the chainages on each.
std::vector<BrokenRock> rock_of_lengths(const Design& developed, std::span<const Chainage> starts);

}  // namespace stopewright
