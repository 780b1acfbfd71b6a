// From the tiles of a pattern to stopes. Each stope is a panel: the rooms around a square of pillars, which is as much
// as one crew works at a time.
#pragma once

#include "core/methods/rooms/choice.h"

namespace stopewright::rooms {

// Every panel pays, keeps its zone's limits, and hangs together.
Layout panels_of(const Site& site, const RoomRules& rules, const Pattern& pattern, Grid<TileRock> rock);

}  // namespace stopewright::rooms
