// What the bound takes a tube's rock to be worth, with the rules of its zones merged the generous way.
#pragma once

#include "core/methods/slices/tube_place.h"

namespace stopewright::slices {

// Something for the cut-off, and something for the waste limit or, where there is none, the cap on a class.
using ForLimits = std::array<double, 2>;

// Those two of what a stope has to spare on each of its limits.
ForLimits priced_spares(const StopeLimits& limits, const std::array<double, 3>& spare);

constexpr double same_face = 1e-4;  // faces were often written in single precision

class Terms {
public:
    Terms(const Site& of_site, const SliceRules& of_rules, const TubePlace& of_place);

    const Site& site;
    const SliceRules& rules;
    const TubePlace& place;
    Interval span;     // across strike
    double along, up;  // the sides of the cross-section
    double pillar;
    Interval ore;                         // a paying stope reaches into this
    double rows_start = infinity;         // no row lies before it
    Interval width{infinity, -infinity};  // diluted
    double fixed_cost = infinity;
    // Along and up: where rows end inside the tube, and how many at each place, most first. None if the rows are
    // turned.
    std::array<std::vector<std::pair<double, int>>, 2> faces;

    // The most that a unit of volume in this row, or in Rock::missing, is worth if what it adds to a stope's spare on
    // each limit is paid for at these prices. No stope that keeps its limits loses by that.
    double worth(std::size_t row, const ForLimits& prices) const;

private:
    std::vector<const StopeLimits*> limits_;  // of each zone that a paying stope here could follow
};

}  // namespace stopewright::slices
