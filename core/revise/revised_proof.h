// The bound of a revision, put together from those of its frameworks.
//
// The searches bound every stope except the drives and the members that are given. Those count at their own value.
#pragma once

#include "core/revise/search_again.h"

namespace stopewright::revising {

struct ProofParts {
    std::span<const SearchedGround> searched;  // for each framework
    std::span<const Member> members;           // the design's stopes
    bool excludes_dropped_ground = false;
    bool keeps_earlier_framework = false;
};

// The design gets no proof if it has a fault, or if some framework has no bound.
void add_proof(const ProofParts& parts, const Watch& watch, Design& design);

}  // namespace stopewright::revising
