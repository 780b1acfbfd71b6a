#include "core/foundation/geometry/box_index.h"

#include <numeric>

namespace stopewright {

BoxIndex::BoxIndex(const std::vector<Box>& boxes) {
    std::vector<int> items(boxes.size());
    std::iota(items.begin(), items.end(), 0);
    nodes_.reserve(2 * boxes.size());
    if (!items.empty()) build(boxes, items.data(), items.data() + items.size());
}

void BoxIndex::build(const std::vector<Box>& boxes, int* begin, int* end) {
    const std::size_t at = nodes_.size();
    nodes_.emplace_back();
    Box centres;
    for (const int* item = begin; item != end; ++item) {
        nodes_[at].bounds.add(boxes[*item]);
        centres.add(boxes[*item].centre());
    }
    if (end - begin == 1) {
        nodes_[at].item = *begin;
    } else {
        const Vec3 spread = centres.size();
        const int axis = spread.x >= std::max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
        int* middle = begin + (end - begin) / 2;
        std::nth_element(begin, middle, end, [&](int a, int b) {
            return std::pair(boxes[a].centre()[axis], a) < std::pair(boxes[b].centre()[axis], b);
        });
        build(boxes, begin, middle);
        build(boxes, middle, end);
    }
    nodes_[at].next = static_cast<int>(nodes_.size());
}

}  // namespace stopewright
