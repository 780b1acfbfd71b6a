#include "core/methods/slices/search/narrowing.h"

#include "core/foundation/evaluation/risk.h"
#include "core/methods/slices/breach.h"
#include "core/methods/slices/solids.h"

namespace stopewright::slices {
namespace {

using Insets = std::array<double, 2>;  // by how much the near and the far wall are drawn in

Slice drawn_in(Slice slice, const Insets& insets) {
    for (double& corner : slice.walls[near_side].corners) corner += insets[near_side];
    for (double& corner : slice.walls[far_side].corners) corner -= insets[far_side];
    return slice;
}

// What one wall gives up does not depend on where the other is. So each is clipped in its own few places, and all the
// pairs of places follow by subtraction.
class Narrower {
public:
    static constexpr int steps = 5;  // between the places of one wall

    Narrower(const Tube& tube, const Rows& rows, const Slices& slices, const Slice& slice)
        : tube_(tube),
          rows_(rows),
          slices_(slices),
          slice_(slice),
          whole_(tube.site(), solid_of(tube, slice), rows),
          room_(tube.face_of(slice).separation(slice.walls[near_side], slice.walls[far_side]).low -
                tube.rules().any_width().low) {}

    double room() const { return room_; }

    // Among those from `least` to `most`.
    std::optional<Insets> best_between(const Insets& least, const Insets& most) const {
        constexpr double margin = 1e-4;  // for the rounding of the solid, and the cost of depth where there are no rows
        const StopeLimits& limits = tube_.limits(slice_.zone);
        const std::array places{places_of(near_side, least, most), places_of(far_side, least, most)};
        std::optional<Insets> best;
        double best_value = 0;
        for (const Place& near : places[near_side]) {
            for (const Place& far : places[far_side]) {
                if (near.inset + far.inset > room_ * (1 + 1e-12)) continue;
                SimulatedSolid left = near.left;
                left.add(far.left, 1);
                left.add(whole_, -1);
                if (limits.worth(left.estimate) <= best_value) continue;
                const Contents contents = left.with_risk(limits);
                if (!limits.admits(contents, margin) || !keeps_its_shape({near.inset, far.inset}, contents)) continue;
                best = {near.inset, far.inset};
                best_value = limits.worth(contents);
            }
        }
        return best;
    }

private:
    struct Place {
        double inset;
        SimulatedSolid left;  // with only this wall drawn in
    };

    // A wall that is shared with the next stope stays where it is.
    std::vector<Place> places_of(int side, const Insets& least, const Insets& most) const {
        const int last = slice_.is_shared[side] || least[side] == most[side] ? 0 : steps;
        std::vector<Place> places;
        for (int step = 0; step <= last; ++step) {
            Insets insets{};
            insets[side] = std::lerp(least[side], most[side], static_cast<double>(step) / steps);
            places.push_back(
                {insets[side], insets[side] == 0
                                   ? whole_
                                   : SimulatedSolid(tube_.site(), solid_of(tube_, drawn_in(slice_, insets)), rows_)});
        }
        return places;
    }

    bool keeps_its_shape(const Insets& insets, const Contents& contents) const {
        Slices others = slices_;
        Slice& narrowed = others[&slice_ - slices_.data()] = drawn_in(slice_, insets);
        return Breach(tube_, narrowed, tube_.sampled_fields(narrowed), {})
                   .in_all(tube_.worth_of(contents, slice_.zone), others) == 0;
    }

    const Tube& tube_;
    const Rows& rows_;
    const Slices& slices_;
    const Slice& slice_;
    SimulatedSolid whole_;
    double room_;  // by which it is wider than it need be
};

}  // namespace

bool narrow_for_confidence(const Tube& tube, const Rows& rows, const Slices& slices, Slice& slice) {
    constexpr int finer_passes = 2;
    const Narrower narrower(tube, rows, slices, slice);
    double step = narrower.room() / Narrower::steps;
    if (step <= 0) return false;
    std::optional<Insets> best = narrower.best_between({0, 0}, {narrower.room(), narrower.room()});
    if (!best) return false;
    for (int pass = 0; pass < finer_passes; ++pass, step /= Narrower::steps) {
        const Insets least{std::max(0.0, (*best)[near_side] - step), std::max(0.0, (*best)[far_side] - step)};
        best = narrower.best_between(least, *best).value_or(*best);
    }
    slice = drawn_in(slice, *best);
    return true;
}

}  // namespace stopewright::slices
