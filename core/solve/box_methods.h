// The one way in to the methods whose stopes are boxes.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/rules/box_rules.h"

namespace stopewright {

Layout solve_boxes(const Site& site, const BoxRules& rules, const BoxMethod& method, const Watch& watch);

inline Cell axes_of(const AxisOrder& order) {
    return {static_cast<int>(order[0]), static_cast<int>(order[1]), static_cast<int>(order[2])};
}

}  // namespace stopewright
