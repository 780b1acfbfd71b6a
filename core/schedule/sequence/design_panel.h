// From a design and its network to the panel that the simulator works on, and from an order back to a schedule.
#pragma once

#include "core/foundation/geometry/placement.h"
#include "core/schedule/sequence/order.h"
#include "core/schedule/sequence/schedule.h"

namespace stopewright::sequencing {

// Stopes to be sequenced, in axes along strike, across it and up.
struct StopeList {
    std::vector<Stope> stopes;
    std::vector<FeedField> fields;
    Placement from_world;
};

Placement strike_first(int strike_axis);  // from a framework's axes to those
StopeList stopes_of(const Design& design);

Rules rules_of(const Operations& operations, const SequenceRules& given, const Placement& from_world);

Panel panel_of(const Network& network, const StopeList& list, Rules rules);

// Leaves out stopes until all the rest pay for the drifts that only they need. For a design with no development. A
// default ore pass is added to `rules`, so that it does not move as stopes go.
Design without_unpaying(Design design, Rules& rules);

// The best order that the solver finds. Throws BadInput, naming the rule and the stope, if that is not feasible.
Ordering feasible_order(const Panel& panel, SequenceRules::Solver solver, const Watch& watch);

// In order of start. `development` is null for a panel that has no headings of the design's.
std::vector<ScheduledWork> work_of(const Panel& panel, const Ordering& ordering, const Development* development);

Schedule schedule_of(const Network& network, const Panel& panel, const Ordering& ordering);

// Of the ore of each piece of that work, in the order of the list's fields; empty for one that has no ore.
std::vector<std::vector<double>> grades_of_work(std::span<const ScheduledWork> work, const Network& network,
                                                const StopeList& list);

}  // namespace stopewright::sequencing
