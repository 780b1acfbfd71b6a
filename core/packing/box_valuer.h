#pragma once

#include "core/layout/layout.h"
#include "core/rules/box_rules.h"
#include "core/site/site.h"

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
    CellBox with_skins(CellBox box) const;  // in the lattice
    int zone_of(const CellBox& skinned) const;

    const Site& site_;
    const BoxRules& rules_;
    const Floors& floors_;
    Cell origin_;
    Lattice lattice_;
    std::vector<int> near_plane_, far_plane_;  // where a wall on each face of the cells lies once its skin has fallen
    BoxSums<double> value_, tonnes_, graded_, waste_;
    BoxSums<int> barred_;
    std::vector<BoxSums<double>> zone_volume_;
    double rounding_ = 0;
    bool needs_only_value_ = false;
};

}  // namespace stopewright
