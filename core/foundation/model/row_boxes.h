#pragma once

#include "core/foundation/geometry/vec3.h"
#include "core/foundation/model/few_values.h"

namespace stopewright {

// A box for each row, exactly as it was given, in an eighth of the memory wherever the boxes lie on a grid.
class RowBoxes {
public:
    RowBoxes() = default;
    explicit RowBoxes(std::vector<Box> boxes);

    std::size_t size() const { return plain_.size() + spans_[0].picks.size(); }
    Box operator[](std::size_t row) const {
        if (!plain_.empty()) return plain_[row];
        const Span x = spans_[0][row], y = spans_[1][row], z = spans_[2][row];
        return {{x[0], y[0], z[0]}, {x[1], y[1], z[1]}};
    }

    struct Iterator {
        using value_type = Box;
        using difference_type = std::ptrdiff_t;

        const RowBoxes* boxes = nullptr;
        std::size_t row = 0;

        Box operator*() const { return (*boxes)[row]; }
        Iterator& operator++() { return *this = {boxes, row + 1}; }
        Iterator operator++(int) { return {boxes, row++}; }
        bool operator==(const Iterator&) const = default;
    };
    Iterator begin() const { return {this, 0}; }
    Iterator end() const { return {this, size()}; }

private:
    using Span = std::array<double, 2>;

    std::array<FewValues<Span>, 3> spans_;  // along each axis; or else
    std::vector<Box> plain_;
};

}  // namespace stopewright
