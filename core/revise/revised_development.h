// The development of a revision.
//
// The earlier headings stand as far as they keep the rules beside the revised stopes. New ones are laid out from them,
// as from a planner's own lines, to the stopes that they do not reach. Then the stopes that pay for their share of the
// whole are chosen, and what none of those needs is cut away.
#pragma once

#include "core/revise/starting_point.h"

namespace stopewright::revising {

// `whole` has its voids. Throws BadInput if a stope that must stay cannot be reached.
Design with_revised_development(Design whole, const StoredDesign& earlier, const Revision& revision,
                                const Access& rules, const Watch& watch);

}  // namespace stopewright::revising
