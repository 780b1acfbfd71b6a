#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/skin_fields.h"
#include "core/methods/packing/simulated_sums.h"
#include "core/methods/packing/skin_lattice.h"

namespace stopewright {

// Values any box within some of the framework's cells, under every rule that concerns it alone. Its skins are whole.
class BoxValuer {
public:
    // `rows` are all that reach those cells or the skins on them. The first three arguments must outlive this.
    BoxValuer(const Site& site, const BoxRules& rules, const Floors& floors, const CellBox& cells, const Rows& rows);

    // Minus infinity if a rule forbids it. A box that is worth under `least` is of no use to the caller, and so is
    // spared the test of its confidence.
    double worth(const CellBox& box, double least = 0) const;
    double rounding() const { return rounding_; }  // a worth up to this may be nothing
    int zone_of(const CellBox& box) const;
    SkinChoice skins_of(const CellBox& box) const { return rules_.skins_vary() ? varying_skins_of(box) : SkinChoice(); }
    PlacedStope stope(const CellBox& box) const;

    // Cells to leave after a box so that skins and pillars fit before the next.
    static Cell spacing(const Framework& framework, const BoxRules& rules);

private:
    SkinChoice varying_skins_of(const CellBox& box) const;
    bool keeps_its_spans(const CellBox& box, const CellBox& skinned, int zone) const;

    const Site& site_;
    const BoxRules& rules_;
    const Floors& floors_;
    Cell origin_;
    SkinLattice cuts_;
    SkinFieldSums skin_fields_;
    BoxSums<double> value_, tonnes_, graded_, waste_, over_cap_, extra_head_grade_;
    SimulatedSums simulated_;
    BoxSums<int> barred_;
    std::vector<BoxSums<double>> zone_volume_;
    std::vector<std::pair<int, BoxSums<double>>> field_sums_;  // by their place in FieldSums
    double rounding_ = 0;
    bool needs_only_value_ = false, has_radii_ = false;
};

}  // namespace stopewright
