#pragma once

#include "core/foundation/rules/box_rules.h"

namespace stopewright {

// Some of the framework's cells, cut wherever a skin can end. That keeps a skin's value exact, however thin it is.
class SkinLattice {
public:
    SkinLattice(const Framework& framework, const BoxRules& rules, const CellBox& cells);

    const Lattice& lattice() const { return lattice_; }

    // These take a box of the framework's cells, and give the lattice's.
    CellBox with_skins(const CellBox& box) const { return between(near_plane_, box.low, far_plane_, box.high); }
    CellBox without_skins(const CellBox& box) const;  // only where skins may meet
    // Where the box's near or far wall could overlap a neighbour's: its own skin, and as deep as the other's reaches.
    CellBox band_at(const CellBox& box, bool far_wall) const;

private:
    using PlaneNumbers = std::array<std::vector<int>, 3>;  // along each axis, for each face of the cells

    CellBox between(const PlaneNumbers& lows, Cell low, const PlaneNumbers& highs, Cell high) const {
        low = low - origin_;
        high = high - origin_;
        return {{lows[0][low[0]], lows[1][low[1]], lows[2][low[2]]},
                {highs[0][high[0]], highs[1][high[1]], highs[2][high[2]]}};
    }

    Cell origin_;
    int across_;
    Lattice lattice_;
    PlaneNumbers near_plane_, face_plane_, far_plane_;  // where a wall on that face lies: with each skin, and without
};

}  // namespace stopewright
