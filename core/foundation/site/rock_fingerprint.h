// Whether the rock in some ground is still what it was, as far as any rule or price can tell.
#pragma once

#include "core/foundation/site/local_limits.h"

namespace stopewright {

// Of a box in the framework's axes, and the rows that reach it, in any order. It covers their places, their priced
// contents, the fields that rules read, and each zone's costs. It does not cover the rules themselves.
std::uint64_t rock_fingerprint(const Site& site, const LocalLimits& local, const Box& box, const Rows& rows);

// The same for the whole framework.
std::uint64_t rock_fingerprint(const Site& site, const LocalLimits& local);

}  // namespace stopewright
