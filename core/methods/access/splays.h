// Crosscuts that leave a neighbour at 45 degrees, where that saves a long way through waste. As in the search for the
// drive, Y grows towards the drive's side.
#pragma once

#include <functional>

#include "core/methods/access/mine.h"

namespace stopewright::access {

struct Crosscut {
    double x = 0;
    Interval room;                             // for the drive
    std::vector<std::pair<double, int>> ends;  // in each target, from the drive inwards
    std::vector<Interval> ore{};               // that it passes through or over
    double start = 0;                          // on the drive
};

// The crosscut `to` is not driven from its last end before `arrives` to there.
struct Splay {
    int from = 0, to = 0;
    double leaves = 0, arrives = 0;
    Interval saved;
};

// The greatest savings first. `is_clear` is asked of each.
std::vector<Splay> splays_among(std::span<const Crosscut> cuts, double width,
                                const std::function<bool(const Splay&)>& is_clear);

}  // namespace stopewright::access
