// Boxes with skins and no pillar between them.
//
// Such boxes may touch. A skin then stops at the next box, and where two skins would fill the same gap that of
// the nearer or lower box has it, so no rock is counted twice. A box must pay and keep its limits with its skins whole,
// since it may be mined before its neighbours, and keep them as it is written too.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/box_rules.h"
#include "core/foundation/site/site.h"

namespace stopewright {

// Redraws each box of the layout with as much of its skins as the others leave, and values the layout afresh.
// Removes, and returns, the boxes that then break a limit. A fixed stope stays as it is.
std::vector<CellBox> share_skins(const Site& site, const BoxRules& rules, Layout& layout);

// Shares skins if they may meet, and charges the layout with the fill between its boxes.
std::vector<CellBox> let_boxes_touch(const Site& site, const BoxRules& rules, Layout& layout);

// Packing under these rules, with a bound.
Layout pack_touching(const Site& site, const BoxRules& rules, const Watch& watch);

}  // namespace stopewright
