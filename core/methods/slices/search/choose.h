#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// The most valuable set of stopes that fit in the tube together, from a pool of stopes that each keep the rules. One
// with a shared wall comes only with a stope that shares it. Exact for whole stopes; with part-stopes, a beam search.
Slices choose(const Tube& tube, Slices pool);

}  // namespace stopewright::slices
