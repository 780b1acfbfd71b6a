#pragma once

#include <deque>

#include "core/packing/box_valuer.h"
#include "core/packing/candidate.h"

namespace stopewright {

// Every paying box of a site, patch by patch: the input to each method that chooses among boxes.
class BoxField {
public:
    enum class Keep { all, undominated };  // a box is dominated if a smaller one inside it is worth as much

    BoxField(const Site& site, const BoxRules& rules, Keep keep);

    std::vector<packing::Candidates> take_candidates() { return std::move(candidates_); }

    // The layout of the boxes chosen in each patch.
    Layout layout(const std::vector<packing::Candidates>& chosen) const;

private:
    void add_patch(const Patch& patch, Keep keep);

    const Site& site_;
    const BoxRules& rules_;
    Floors floors_;
    Cell spacing_;
    std::deque<BoxValuer> valuers_;
    std::vector<packing::Candidates> candidates_;
    std::size_t paying_ = 0;
    double best_value_ = -infinity;
    Vec3 best_centre_;
};

}  // namespace stopewright
