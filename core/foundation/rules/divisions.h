#pragma once

#include <utility>
#include <vector>

#include "core/foundation/base/input_error.h"

namespace stopewright {

struct Interval {
    double low = 0, high = 0;

    double length() const { return high - low; }
};

// A tube, among levels and sections that the solver places.
struct PlacedDivision {
    int level = 1, section = 1;
    Interval up, along;  // where the job would state them, pillars included
};

// Levels or sections that leave no room for a stope. At another offset they may.
class NoRoom : public BadInput {
public:
    using BadInput::BadInput;
};

// Levels or sections: planes at base + n x spacing, or listed one by one. With `lengths`, they are yet to be placed:
// a division of each of those lengths starts at every plane.
struct Divisions {
    double spacing = 0, base = 0;
    std::vector<double> listed;     // rising
    std::vector<double> lengths{};  // rising, and multiples of the spacing

    bool are_placed() const { return !lengths.empty(); }
    double longest() const { return are_placed() ? lengths.back() : spacing; }

    // The same for divisions of one length that follow each other; those that start at the base come first.
    std::pair<long, long> even_set_of(Interval division) const;

    // The divisions that start inside `range`, in rising order. The last may run past its end.
    std::vector<Interval> starting_in(Interval range) const;
};

// Every length from `least` to `most` by `step`, on the coarsest planes that all of them span, to the millimetre.
Divisions placed_divisions(double least, double most, double step, double base);

}  // namespace stopewright
