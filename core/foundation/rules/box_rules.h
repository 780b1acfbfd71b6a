#pragma once

#include "core/foundation/model/framework.h"
#include "core/foundation/rules/divisions.h"
#include "core/foundation/rules/stope_limits.h"

namespace stopewright {

struct SizeRange {
    Cell min{}, max{};

    std::size_t count() const { return cell_count(max - min + Cell{1, 1, 1}); }
    bool allows(Cell size) const { return CellBox{min, max + Cell{1, 1, 1}}.holds(size); }
};

// The rules for stopes that are boxes of the framework's cells.
struct BoxRules {
    std::vector<SizeRange> sizes;  // for each zone
    std::optional<Divisions> levels;
    Vec3 pillar;
    Dilution dilution;
    int across_axis = 1;
    bool skins_may_meet = false;  // with no pillar across strike, boxes may touch, and a skin stops at the next box

    SizeRange all_sizes() const;
    double near_skin() const { return dilution.hangingwall_is_far ? dilution.footwall : dilution.hangingwall; }
    double far_skin() const { return dilution.hangingwall_is_far ? dilution.hangingwall : dilution.footwall; }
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

}  // namespace stopewright
