#pragma once

#include <vector>

#include "core/foundation/base/input_error.h"

namespace stopewright {

struct Interval {
    double low = 0, high = 0;

    double length() const { return high - low; }
};

// Levels or sections that leave no room for a stope. At another offset they may.
class NoRoom : public BadInput {
public:
    using BadInput::BadInput;
};

// Levels or sections: planes at base + n x spacing, or listed one by one.
struct Divisions {
    double spacing = 0, base = 0;
    std::vector<double> listed;  // rising

    // The divisions that start inside `range`, in rising order. The last may run past its end.
    std::vector<Interval> starting_in(Interval range) const;
};

}  // namespace stopewright
