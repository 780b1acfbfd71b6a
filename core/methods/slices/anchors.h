// The limit on steps between a stope that is being designed and stopes that are fixed.
//
// Two stopes that can both move are linked, and drag each other along. A fixed one cannot follow, so the step to it is
// a rule of the moving stope alone, and is measured like any other breach.
#pragma once

#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

// One for each fixed stope whose face shares an edge with this one.
std::vector<Anchor> anchors_of(const SliceRules& rules, const Face& face, std::span<const FixedSolid> fixed);

// How far the corners must move so that, at each edge, the walls either meet one fixed stope or touch none.
double breach_of_anchors(const Face& face, const Wall& near, const Wall& far);

}  // namespace stopewright::slices
