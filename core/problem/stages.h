// Primaries and secondaries. Each kind has its own skins and recovery, which is what a zone has, so the secondaries are
// made zones of their own and every solver and bound knows them with no code of its own.
#pragma once

#include "core/foundation/site/site.h"
#include "stopewright/methods.h"

namespace stopewright {

// Those of a zone, counted from 1 with 0 for the job's own. Null if it has none.
const Stages* stages_of(const Rules& rules, int zone);

// With a zone added for the secondaries of each zone that has stages, unless they are there already.
Rules with_zones_for_secondaries(Rules rules);

// Marks the site's zones of primaries and of secondaries, and says where their sections lie.
void place_stages(const Rules& rules, Site& site);

// The method, with sections that take turns across the whole framework.
Method with_sections_of_stages(Method method, const Rules& rules, const Framework& framework);

}  // namespace stopewright
