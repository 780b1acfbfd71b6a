// Drives in the ore that the stopes leave. Each is designed as a stope of one width with upright walls, in the lowest
// part of its tube.
#pragma once

#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

class DriveDesigner {
public:
    DriveDesigner(const Site& site, const SliceRules& rules, const Drives& drives);

    // Adds a tube's drives to its stopes, and returns their value.
    double add_drives(std::vector<PlacedStope>& stopes, TubePlace place, const Watch& watch) const;

private:
    Site site_;         // with the drives' own limits
    SliceRules rules_;  // and their own shape
    double height_, floor_skin_;
    bool has_skins_;
};

}  // namespace stopewright::slices
