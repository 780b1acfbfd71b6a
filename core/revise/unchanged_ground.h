// The tubes of one framework with the fingerprints of their rock, and which of them are as the earlier design knew
// them.
#pragma once

#include "core/foundation/layout/history.h"
#include "core/methods/slices/places.h"

namespace stopewright::revising {

struct RockInTubes {
    // Only the tubes that are in line with `standing` are kept. `seconds` is as for place_tubes.
    RockInTubes(const Site& site, const SliceRules& rules, std::span<const PlacedDivision> standing, double seconds);

    slices::Places places;
    std::vector<std::uint64_t> fingerprints;  // of each
};

class UnchangedGround {
public:
    UnchangedGround() = default;  // none is known to be
    UnchangedGround(const RockInTubes& rock, std::span<const GroundRecord> earlier);

    bool holds(const Box& box) const;  // within one tube

private:
    std::vector<Box> tubes_;
    BoxIndex index_;
};

}  // namespace stopewright::revising
