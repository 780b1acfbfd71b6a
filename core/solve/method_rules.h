// From a problem's method to its solver's own rules, in cells and the framework's axes. Each refuses rules that do
// not suit the framework. Planes that are to find their base stand at the default one.
#pragma once

#include "core/foundation/rules/box_rules.h"
#include "core/methods/lifts/lifts.h"
#include "core/methods/rooms/rooms.h"
#include "core/methods/slices/slices.h"
#include "core/published/boundary/boundary.h"
#include "core/published/raises/raises.h"
#include "stopewright/problem.h"

namespace stopewright {

BoxRules solver_rules(const Problem& problem, const BoxMethod& method);
BoxRules solver_rules(const Problem& problem, const EnvelopeMethod& method);
SliceRules solver_rules(const Problem& problem, const SliceMethod& method);
BoundaryRules solver_rules(const Problem& problem, const BoundaryMethod& method);
RaiseRules solver_rules(const Problem& problem, const RaiseMethod& method);
LiftRules solver_rules(const Problem& problem, const CutAndFillMethod& method);
RoomRules solver_rules(const Problem& problem, const RoomAndPillarMethod& method);

}  // namespace stopewright
