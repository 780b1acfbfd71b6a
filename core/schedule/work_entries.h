// What the work of a schedule takes from a design's books, whichever scheduler it is of.
#pragma once

#include "core/accounts/entries.h"
#include "core/study/scheduled_reserve.h"
#include "stopewright/schedule.h"

namespace stopewright {

// The value and the ore of the network's lengths of one heading that start between two chainages.
BookEntry entry_between(const Network& network, int heading, double from_chainage, double to_chainage);

// `period_of` gives the period, from 1, in which a piece of the work starts. With `takes_stopes_whole`, a stope that is
// partly mined is counted as if it were not.
ScheduledOre ore_scheduled_by(std::span<const ScheduledWork> work, const Network& network,
                              const std::function<int(const ScheduledWork&)>& period_of, bool takes_stopes_whole);

}  // namespace stopewright
