#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

struct Overlap {
    std::uint32_t later = 0, earlier = 0;
    auto operator<=>(const Overlap&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm in clang-tidy 14
};

// Pairs of blocks that share more than `tolerance` along every axis, in order. Of a heap of blocks in one place,
// each is paired with only a few of the earliest. O(n log n): the blocks are divided at their own faces.
std::vector<Overlap> find_overlaps(std::span<const Box> blocks, Vec3 tolerance);

}  // namespace stopewright
