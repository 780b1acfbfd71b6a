#pragma once

#include "core/layout.h"
#include "core/site.h"

namespace stopewright {

struct SizeRange {
    Cell min{}, max{};

    bool allows(Cell size) const { return CellBox{min, max + Cell{1, 1, 1}}.holds(size); }
};

// The rules for stopes that are boxes of the framework's cells.
struct BoxRules {
    std::vector<SizeRange> sizes;  // for each zone
    std::optional<Divisions> levels;
    Vec3 pillar;
    Dilution dilution;
    int across_axis = 1;
    bool hangingwall_is_far = true;  // on the side of higher coordinates

    SizeRange all_sizes() const;
    double near_skin() const { return hangingwall_is_far ? dilution.footwall : dilution.hangingwall; }
    double far_skin() const { return hangingwall_is_far ? dilution.hangingwall : dilution.footwall; }
};

// Which layers of cells a stope may stand on.
class Floors {
public:
    // Refuses levels that miss the cells' faces or leave no room for a stope.
    Floors(const Framework& framework, const BoxRules& rules);

    bool allows(int layer, int height) const { return headroom_.empty() || height <= headroom_[layer]; }
    int level(int layer) const { return level_.empty() ? layer + 1 : level_[layer]; }

private:
    std::vector<int> headroom_, level_;
};

// Values any box of one patch's cells under every rule that concerns it alone.
class BoxValuer {
public:
    BoxValuer(const Site& site, const BoxRules& rules, const Floors& floors, const Patch& patch);

    Cell shape() const { return patch_.shape(); }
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
    CellBox patch_;
    Lattice lattice_;
    std::vector<int> near_plane_, far_plane_;  // where a wall on each face of the cells lies once its skin has fallen
    BoxSums<double> value_, tonnes_, graded_, waste_;
    BoxSums<int> barred_;
    std::vector<BoxSums<double>> zone_volume_;
    double rounding_ = 0;
};

}  // namespace stopewright
