// Starts for the annealing whose walls meet from the first.
//
// In thick ore, free stopes side by side do not match those of the next tube, and no small move would make them. A lode
// is a near and a far surface through the whole sheet, so its stopes share their corners. Each start is parallel lodes,
// a pillar apart, with a stope in every tube whose ore they pass near, whether or not it pays.
#pragma once

#include "core/methods/slices/meeting/sheet.h"

namespace stopewright::slices {

// Along a surface that follows the free stopes, along the plane through them, and upright; each with a lode and with a
// pillar in the middle. Where stopes may share walls, there are starts of upright panels too.
std::vector<SheetStopes> lode_starts(const Sheet& sheet, const SheetStopes& free);

}  // namespace stopewright::slices
