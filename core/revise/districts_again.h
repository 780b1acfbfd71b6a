// Revises the lifts or the rooms of one framework.
//
// The drifts of a lift, and panels that connect, make sense only together. So a district stays or changes as a whole,
// and one that has a kept or an opened stope stays. The ground is designed afresh around those, and each set of old and
// new districts that are in each other's way is exchanged if that gains enough.
#pragma once

#include "core/revise/search_again.h"

namespace stopewright::revising {

// All is in the framework's axes.
struct DistrictsToRevise {
    const Problem& problem;
    Stability stability;
    std::span<const GroundRecord> earlier;
    bool has_reopened_ground = false;

    std::vector<Member> members{};  // which the search changes
    std::vector<Mesh> foreign_stopes{}, dropped{};
    double gain_forgone = 0;
};

SearchedGround search_districts_again(DistrictsToRevise& districts, const Watch& watch);

}  // namespace stopewright::revising
