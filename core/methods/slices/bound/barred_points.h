// Points of a tube that no stope may hold, on a few lines across strike.
#pragma once

#include "core/methods/slices/bound/terms.h"

namespace stopewright::slices {

class BarredPoints {
public:
    explicit BarredPoints(const Terms& terms);

    // Only those `within` these depths that no stope holds even if its walls are moved by up to `depth`.
    BarredPoints deeper_than(double depth, Interval within) const;

    int count() const;
    // How many lie before a triangle with its right angle at this corner of the wall and at this depth, and whose other
    // corners are so much deeper.
    int before(int right_angle, double depth, double along, double up) const;

private:
    struct Line {
        std::array<double, 2> at{};  // shares of the way along and up
        std::vector<int> counts;     // of barred points among the first so many
    };
    std::vector<Line> lines_;
    double start_ = 0, spacing_ = 0;  // of the points along each
    int points_ = 0;
};

}  // namespace stopewright::slices
