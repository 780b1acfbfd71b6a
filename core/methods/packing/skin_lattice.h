#pragma once

#include "core/foundation/rules/box_rules.h"

namespace stopewright {

// Which of the thicknesses in the rules a box's near and far walls have.
using SkinChoice = std::array<int, 2>;

// Some of the framework's cells, cut wherever a skin can end. That keeps a skin's value exact, however thin it is.
class SkinLattice {
public:
    SkinLattice(const Framework& framework, const BoxRules& rules, const CellBox& cells);

    const Lattice& lattice() const { return lattice_; }

    // These take a box of the framework's cells, and give the lattice's.
    CellBox with_skins(const CellBox& box, SkinChoice choice) const {
        return between(low_planes_[choice[0]], box.low, high_planes_[choice[1]], box.high);
    }
    CellBox without_skins(const CellBox& box) const;  // only where zones go by the box itself
    // Where a face of the box could overlap a neighbour's: its own skin, and as deep as the other's reaches.
    CellBox band_at(const CellBox& box, int axis, bool high_side) const;

private:
    using PlaneNumbers = std::array<std::vector<int>, 3>;  // along each axis, for each face of the cells

    CellBox between(const PlaneNumbers& lows, Cell low, const PlaneNumbers& highs, Cell high) const {
        low = low - origin_;
        high = high - origin_;
        return {{lows[0][low[0]], lows[1][low[1]], lows[2][low[2]]},
                {highs[0][high[0]], highs[1][high[1]], highs[2][high[2]]}};
    }

    Cell origin_;
    Lattice lattice_;
    std::vector<PlaneNumbers> low_planes_, high_planes_;  // where a side on that face lies, with each choice of skin
    PlaneNumbers face_planes_;                            // and with none
};

}  // namespace stopewright
