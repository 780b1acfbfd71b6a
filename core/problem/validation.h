// The checks on a problem that need no model. Each refuses the first fault, naming it as a job file would.
#pragma once

#include "core/foundation/geometry/axes.h"
#include "stopewright/problem.h"

namespace stopewright {

void validate(const Economics& economics);
void validate(const Rules& rules, const Economics& economics);
void validate(const Method& method);
void validate_exclusion(const std::string& key, const Region& region);

// Its points are finite and its triangles name them. A solid is also closed.
void validate_mesh(const std::string& key, const WorldMesh& mesh, bool is_solid);

}  // namespace stopewright
