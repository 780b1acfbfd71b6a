// The earlier design, as the revision finds it before anything is searched.
#pragma once

#include "core/revise/revise.h"

namespace stopewright::revising {

struct StartingPoint {
    StoredDesign design;

    // Stopes that cannot stay as they are. What takes their ground may take their names.
    std::set<std::string> must_change{};
    // Ground that is searched again although its rock may be the same, in the world's axes.
    std::vector<Mesh> reopened{};
    std::vector<std::string> notes{};
};

// Marks what is mined and what is under way, and moves the schedule's day 0 to the date. `reach` is how far a surveyed
// line may lie from a heading, in plan, and still be that heading.
void deplete(const Mined& mined, double reach, StartingPoint& start);

// Carries out `release`, `keep` and `drop`, in that order. It comes before depletion, so that a stope which
// is dropped is not taken as mined, and one that was drafted is mined as it was drawn.
void decide(const Revision& revision, StartingPoint& start);

// By its name or its number, as the job gives it under `key`. Null for a stope that there once was. Refuses a name that
// there never was.
StoredStope* stope_called(const std::string& name, const char* key, StartingPoint& start);

// How much two solids share, in volume.
double volume_shared_by(const Mesh& one, const Mesh& other);

// By more than a host's rounding of their corners.
bool reaches_into(const Mesh& stope, const Mesh& ground);

}  // namespace stopewright::revising
