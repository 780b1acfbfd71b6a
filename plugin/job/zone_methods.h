// A zone may have any method, and any of its keys. What it does not give, it takes from the job's `stopes` section.
#pragma once

#include "plugin/job/job.h"
#include "stopewright/methods.h"

namespace stopewright {

// A `cut_and_fill` or a `room_and_pillar` section names its method too. This writes that down, for the job and for each
// of its zones.
void name_implied_methods(Setting& job);

// The `stopes` section as it would be written if this zone were the whole mine.
Setting stopes_of_zone(const Setting& stopes, const Setting& zone);

// Null if the zone gives none of the keys that set it apart from the job's own framework.
std::shared_ptr<const ZoneMethod> read_zone_method(const Job& job, const Setting& zone, std::vector<Path>& files,
                                                   Warnings& warnings);

}  // namespace stopewright
