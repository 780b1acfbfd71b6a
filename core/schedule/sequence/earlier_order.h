// In a revision, the earlier order of mining stands unless another gains enough.
#pragma once

#include "core/foundation/layout/history.h"
#include "core/schedule/sequence/order.h"

namespace stopewright::sequencing {

// Puts the earlier order in place of the one that was found, if it is still feasible and the other gains no more than
// the least gain on the stopes that it moves. New stopes then come last. Returns the NPV that this gives up.
double keep_earlier_order(const Panel& panel, const History& history, Ordering& ordering);

}  // namespace stopewright::sequencing
