// Of the boxes over one cell at most one is mined, so they can be split by position, and each half banned in turn.
//
// A split lowers the bound most where boxes stand in a long row, since all of them must then move. That is hard to see
// in the shares, but is much the same for splits near each other along one axis, so it is learnt as the search goes.
#pragma once

#include <optional>

#include "core/methods/packing/candidate.h"

namespace stopewright::packing {

struct Split {
    Cell cell{};
    int axis = 0, at = 0;
    bool by_high = false;
    Cell box_size{};      // of a box that is in dispute there
    double value = 0;     // and what that is worth
    double evenness = 0;  // 1 if each side has half of the cell

    bool is_before(const Candidate& box) const { return (by_high ? box.high : box.low)[axis] <= at; }
    bool bans(const Candidate& box, std::size_t side) const {
        return box.box().holds(cell) && is_before(box) == (side == 0);
    }
};

class SplitHistory {
public:
    // Returns the split's worth, from what the relaxation lost on each side.
    double learn(const Split& split, std::array<double, 2> losses);

    // At most so many, apart from each other, the most promising first. None if no box is shared.
    std::vector<Split> suggest(const Candidates& boxes, std::size_t count) const;

private:
    struct Trial {
        Cell cell{};
        double stiffness = 0;  // its worth, had it been even
    };

    double promise_of(const Split& split) const;

    std::array<std::vector<Trial>, 3> trials_;  // by axis
    double total_stiffness_ = 1e-9, count_ = 1e-9;
};

}  // namespace stopewright::packing
