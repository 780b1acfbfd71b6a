#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/box_rules.h"
#include "core/foundation/site/site.h"

namespace stopewright {

// Values any box within some of the framework's cells, under every rule that concerns it alone.
class BoxValuer {
public:
    // `rows` are all that reach those cells or the skins on them.
    BoxValuer(const Site& site, const BoxRules& rules, const Floors& floors, const CellBox& cells, const Rows& rows);

    double worth(const CellBox& box) const;  // minus infinity if a rule forbids it
    double rounding() const { return rounding_; }
    Stope stope(const CellBox& box) const;

    // Cells to leave after a box so that skins and pillars fit before the next.
    static Cell spacing(const Framework& framework, const BoxRules& rules);

private:
    // In the lattice.
    CellBox with_skins(const CellBox& box) const {
        const Cell low = box.low - origin_, high = box.high - origin_;
        return {{near_plane_[0][low[0]], near_plane_[1][low[1]], near_plane_[2][low[2]]},
                {far_plane_[0][high[0]], far_plane_[1][high[1]], far_plane_[2][high[2]]}};
    }
    int zone_of(const CellBox& skinned) const;

    const Site& site_;
    const BoxRules& rules_;
    const Floors& floors_;
    Cell origin_;
    Lattice lattice_;
    // Along each axis, where a wall on each face of the cells lies once any skin has fallen.
    std::array<std::vector<int>, 3> near_plane_, far_plane_;
    BoxSums<double> value_, tonnes_, graded_, waste_;
    BoxSums<int> barred_;
    std::vector<BoxSums<double>> zone_volume_;
    double rounding_ = 0;
    bool needs_only_value_ = false;
};

}  // namespace stopewright
