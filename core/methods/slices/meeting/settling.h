// The last work on a sheet, tube by tube, while the neighbours of each stand.
#pragma once

#include "core/methods/slices/meeting/sheet.h"

namespace stopewright::slices {

// Takes annealed stopes, and leaves them verified and meeting, whatever the clock says. While there is time, each then
// uses the room that its ties leave.
void settle(const Sheet& sheet, SheetStopes& stopes, const Watch& watch);

// Adds any stope that would pay, fit in its tube and meet its neighbours. `free` are the stopes with free walls.
void add_missed_stopes(const Sheet& sheet, SheetStopes& stopes, const SheetStopes& free, const Watch& watch);

// Moves shared walls over those of the level below, where that is nearly free. Any limit on steps is kept.
void line_up_inner_walls(std::span<const Tube* const> tubes, std::span<Slices> stopes, const Watch& watch);

}  // namespace stopewright::slices
