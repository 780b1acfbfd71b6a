// Stopes of six or eight points in cross-section. Each further pair of points starts from the best with fewer, which
// stays unless it is beaten, so more points are never worth less.
#pragma once

#include "core/methods/slices/search/polish.h"

namespace stopewright::slices {

// Of the value with fewer points. For less, a planner would rather draft the simpler shape.
constexpr double worth_bending = 1.001;

// The same stopes on faces of so many bands, as nearly as they can be. `choice` picks among the faces that each part
// has of that many; a stope whose part has no such face stays as it is.
Slices with_bands(const Tube& tube, Slices slices, int bands, std::size_t choice = 0);

// Replaces verified stopes with ones of more points, if those are worth more.
void bend_walls(const Tube& tube, Slices& best, const Watch& watch);

}  // namespace stopewright::slices
