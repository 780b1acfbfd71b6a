// Bounds, and every sentence that is said about them.
#pragma once

#include "stopewright/design.h"

namespace stopewright {

// The bound to report beside `value`. It is `bound` itself, unless the two differ by no more than `rounding` of it and
// either the search proved them equal or the value is the higher: then they are one number, reckoned two ways.
// Throws std::logic_error if the value is higher by more, since the proof or the answer is then wrong.
double reported_bound(double value, double bound, bool proved_equal, double rounding);

// The layouts that the bound holds for, to follow "among".
std::string covered_layouts(const Proof& proof);

// "3 stopes break a rule: 2 pillar, 1 cutoff". Empty if there are no faults.
std::string count_of_faults(const Design& design);

// The proof of two frameworks together, each of which was proved as if the other were not there.
Proof with_framework_added(Proof sum, const Proof& own);

// Whether the design's walls must meet their neighbours, while those of the layouts in its bound need not.
bool is_for_free_walls(const Proof& proof);

}  // namespace stopewright
