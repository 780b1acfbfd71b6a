// The closing step: an exact search that sweeps through the boxes in order, taking or leaving each.
//
// Two partial layouts that leave the same boxes open have the same future, so only the better is kept; troubles in
// places far apart then add to the work instead of multiplying it. The prices bound what each can still gain, and
// one that cannot beat the layout in hand is dropped. If more than `width` remain at a box, the least promising
// are dropped too, and their promise stays in the bound.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/packing/prices.h"

namespace stopewright::packing {

struct Found {
    Candidates layout;  // empty unless it beats the value to beat
    double bound = 0;
};

Found frontier_search(Candidates boxes, const Prices& prices, double to_beat, std::size_t width, const Watch& watch);

}  // namespace stopewright::packing
