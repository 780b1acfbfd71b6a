// A stope that pays holds some paying rock. So there is some beyond its near wall, and some before its far one.
#pragma once

#include "core/methods/slices/bound/terms.h"

namespace stopewright::slices {

class PayingReach {
public:
    explicit PayingReach(const Terms& terms);

    // For a triangle with its right angle at this corner of the wall, and whose other corners are so much deeper: the
    // depth of that corner at which the first paying rock comes before it, and that at which the last does.
    Interval depths(int right_angle, double along, double up) const;

private:
    static constexpr int patches = 8;  // along each side of the tube
    std::array<std::array<Interval, patches>, patches> paying_;
};

}  // namespace stopewright::slices
