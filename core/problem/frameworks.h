// Zones that have an azimuth or a method of their own. Each is a problem by itself, in which no stope may follow
// another's zones.
#pragma once

#include <algorithm>

#include "core/foundation/model/table.h"
#include "stopewright/problem.h"

namespace stopewright {

using Bases = std::map<std::string, double>;

// The zones, counted from 1 with 0 for the ground outside them, whose stopes stand in one framework.
struct ZoneGroup {
    std::string name;  // empty for the job's own framework
    std::vector<int> zones;
    std::optional<double> azimuth;
    bool is_auto = false;
    std::shared_ptr<const ZoneMethod> method{};  // null for the job's own
    bool shares_levels = true;                   // with every other framework that does

    bool has(int zone) const { return std::ranges::count(zones, zone) > 0; }
    std::string key(const std::string& base) const { return name.empty() ? base : name + "." + base; }
    Bases own(const Bases& all) const;  // under their plain names
};

// The job's own comes first. There are none if it is the only one.
std::vector<ZoneGroup> zone_groups(const Problem& problem);

// With the group's azimuth for its only one; if that was to be found, it is among `found`, or is yet to be.
Problem problem_of(const Problem& whole, const ZoneGroup& group, const Bases& found = {});

// The problem of each group; or the whole, if it has no groups.
std::vector<Problem> problems_of(const Problem& whole, const Bases& found = {});

bool is_everywhere(const Region& where);  // of a zone
bool has_zone_methods(const Rules& rules);
bool has_sloping_walls(const Problem& problem);  // in any zone

// The method of the stopes that follow a zone, counted as in a ZoneGroup. Null if it is the job's own.
const ZoneMethod* own_method_of(const Rules& rules, int zone);

// The zone of the job's own list that this one was cut from, by body or by stage. Empty for all other ground.
std::string job_zone_of(const Rules& rules, int zone);

// What `azimuth_by_body` comes to on this rock. With one body, it is an azimuth for the whole job.
Rules with_zone_for_each_body(Rules rules, const Site& site);

// The same for bodies that are known. Each is a zone with a name, and an outline for its place.
Rules with_bodies(Rules rules, std::vector<Zone> bodies);

// The outlines of those zones as a table of strings; none if there are no bodies.
std::optional<Table> outlines_of_bodies(const Rules& rules);

// The true distance between two stopes of different frameworks, which have no axis in common to measure along.
double pillar_between_frameworks(const Rules& rules);

}  // namespace stopewright
