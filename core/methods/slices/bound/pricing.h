// Prices on the cut-off and the waste limit. Any give a true bound. The best are those at which the most that a layout
// is worth is least, and they are estimated from the layouts that have been seen.
#pragma once

#include "core/methods/slices/bound/terms.h"
#include "core/methods/slices/tube.h"

namespace stopewright::slices {

class Pricing {
public:
    // `scale` is a typical worth for a unit of volume.
    Pricing(const Tube& tube, double scale) : tube_(tube), scale_(scale) {}

    void add(const Slices& layout);  // which need not keep the limits

    // A higher price sharpens the contrasts in the rock, and so adds to the lattice's error: `blur` for each unit.
    ForLimits best(double blur) const;

    // Whether the layouts seen are worth so much less at the second prices than at the first.
    bool saves(const ForLimits& before, const ForLimits& after, double worth) const {
        return most_at(before) - most_at(after) > worth;
    }

private:
    struct Seen {
        double value = 0;
        ForLimits spare{};
    };
    double most_at(const ForLimits& prices) const;

    const Tube& tube_;
    double scale_;
    std::vector<Seen> seen_;
};

}  // namespace stopewright::slices
