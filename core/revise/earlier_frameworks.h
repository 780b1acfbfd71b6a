// A revision keeps the frameworks of the earlier design, since no stope could stand if its levels moved.
//
// So an azimuth or a base that the job leaves to be found is not searched for again, and planes that the job leaves at
// their default stay where they were, although a new model may have other extents.
#pragma once

#include "core/study/stored_design.h"

namespace stopewright::revising {

struct FixedFramework {
    std::string name;                       // of its zone; empty for the job's own
    Problem problem;                        // with its azimuth and its bases as numbers, and other zones closed
    Placement from_job;                     // from the job's axes to its own
    std::vector<PlacedDivision> divisions;  // that were placed for the earlier design
};

struct FixedFrameworks {
    Problem whole;
    Bases bases;                      // as a design states those that were found
    std::vector<FixedFramework> own;  // in the order of zone_groups, or the job's alone
};

FixedFrameworks earlier_frameworks(const Problem& problem, const StoredDesign& earlier);

// A method's levels and sections. Either is null if it has none.
struct MethodPlanes {
    Planes *levels = nullptr, *sections = nullptr;
};
MethodPlanes planes_of(Method& method);

}  // namespace stopewright::revising
