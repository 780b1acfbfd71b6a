#include "core/methods/slices/bound/paying_reach.h"

#include "core/foundation/geometry/lattice.h"

namespace stopewright::slices {

PayingReach::PayingReach(const Terms& terms) {
    const int u = terms.rules.strike_axis, v = terms.rules.up_axis, w = terms.rules.across_axis;
    const bool missing_pays = terms.worth(Rock::missing, {}) > 0;
    for (auto& along : paying_) along.fill(missing_pays ? terms.span : Interval{infinity, -infinity});
    Lattice lattice;
    for (int axis = 0; axis < 3; ++axis)
        lattice.planes[axis] =
            even_planes(terms.place.box.low[axis], terms.place.box.high[axis], axis == w ? 1 : patches);
    for (const std::uint32_t row : terms.place.rows) {
        if (!terms.site.could_pay(row)) continue;
        const Box reach = terms.site.reach_of(row);
        for_each_cell(lattice.cells_in(reach), [&](Cell c) {
            Interval& paying = paying_[c[u]][c[v]];
            paying = {std::min(paying.low, reach.low[w]), std::max(paying.high, reach.high[w])};
        });
    }
}

Interval PayingReach::depths(int right_angle, double along, double up) const {
    along /= patches;
    up /= patches;
    Interval found{infinity, -infinity};
    for (int u = 0; u < patches; ++u) {
        for (int v = 0; u + v < patches; ++v) {
            const Interval& paying =
                paying_[right_angle % 2 == 0 ? u : patches - 1 - u][right_angle < 2 ? v : patches - 1 - v];
            const double deeper = u * along + v * up;
            found.low = std::min(found.low, paying.low - deeper - std::max(0.0, along) - std::max(0.0, up));
            found.high = std::max(found.high, paying.high - deeper - std::min(0.0, along) - std::min(0.0, up));
        }
    }
    return found;
}

}  // namespace stopewright::slices
