#include "core/foundation/model/row_boxes.h"

#include <atomic>

#include "core/foundation/base/parallel.h"

namespace stopewright {

RowBoxes::RowBoxes(std::vector<Box> boxes) {
    std::atomic<bool> are_few = true;
    in_parallel(3, [&](std::size_t axis) {
        const auto a = static_cast<int>(axis);
        auto spans = few_values(boxes.size(), [&](std::size_t row) {
            return Span{boxes[row].low[a], boxes[row].high[a]};
        });
        if (spans) {
            spans_[axis] = std::move(*spans);
        } else {
            are_few = false;
        }
    });
    if (are_few) return;
    spans_ = {};
    plain_ = std::move(boxes);
}

}  // namespace stopewright
