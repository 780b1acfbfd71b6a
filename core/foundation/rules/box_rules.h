#pragma once

#include <map>

#include "core/foundation/model/framework.h"
#include "core/foundation/rules/placing_rules.h"
#include "core/foundation/rules/stope_limits.h"
#include "core/foundation/site/local_limits.h"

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
    int across_axis = 1;
    std::array<std::vector<double>, 2> wall_skins{{{0}, {0}}};  // every thickness of the near and the far one, rising
    Vec3 low_skin, high_skin;                                   // the thickest on each side
    std::array<bool, 3> may_meet{};  // with no pillar along an axis, boxes may touch, and a skin stops at the next box
    LocalLimits local;
    std::optional<PlacingRules> tied;  // if boxes keep within sections

    // In a revision: a box that stands already counts for so much more. By its lowest cell.
    struct Standing {
        Cell high{};
        double bonus = 0;
    };
    std::map<Cell, Standing> standing{};

    SizeRange all_sizes() const;
    // What must lie between two boxes along an axis: the pillar, and the skins unless those may meet.
    double room_between(int axis) const {
        return pillar[axis] + (may_meet[axis] ? 0 : low_skin[axis] + high_skin[axis]);
    }
    double skin_reach() const { return length(low_skin + high_skin); }  // 0 if there are none
    bool skins_may_meet() const { return may_meet[0] || may_meet[1] || may_meet[2]; }
    bool skins_vary() const { return wall_skins[0].size() + wall_skins[1].size() > 2; }
    // A skin that a neighbour may take, or that follows from the zone, has no say in a box's zone.
    bool zones_ignore_skins() const { return skins_may_meet() || skins_vary(); }
};

// Which layers of cells a stope may stand on, and how far it may run along strike.
class Floors {
public:
    // Refuses levels or sections that miss the cells' faces or leave no room for a stope.
    Floors(const Framework& framework, const BoxRules& rules);

    bool allows(int layer, int height) const { return headroom_.empty() || height <= headroom_[layer]; }
    int level(int layer) const { return level_.empty() ? layer + 1 : level_[layer]; }
    bool allows_along(int start, int length) const { return run_.empty() || length <= run_[start]; }
    int section(int start) const { return section_.empty() ? start + 1 : section_[start]; }

private:
    void tie_to_sections(const Framework& framework, const BoxRules& rules);

    std::vector<int> headroom_, level_, run_, section_;
};

}  // namespace stopewright
