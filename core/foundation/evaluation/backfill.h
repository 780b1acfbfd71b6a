// Fill that falls from a mined neighbour. Where two stopes touch, whichever is mined second exposes the other's fill,
// so the total does not depend on the order, and each is charged with half. Where the method itself says which is
// second, that one takes it all: a lift from its floor, and a secondary from the primaries at its ends. Rooms have no
// fill.
#pragma once

#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/layout/layout.h"

namespace stopewright {

// Adds the fill to the solids' figures, and takes its cost from their values.
void add_backfill(const Site& site, std::span<const ZonedSolid> solids, Evaluation& evaluation);

// Takes the cost of the fill from the layout's value. First it drops, worst first, those that `may_go` and that are
// worth less than the fill that they cause. Returns how many it dropped.
int charge_backfill(const Site& site, Layout& layout, const std::function<bool(const PlacedStope&)>& may_go = {});

// For a unit of area at this elevation, in this zone.
double fill_cost(const Site& site, int zone, double elevation);

}  // namespace stopewright
