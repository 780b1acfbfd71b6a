// Whether the development can be built and mined: the pillars between headings, the sills, and an order of mining.
#pragma once

#include "core/problem/access_rules.h"

namespace stopewright::checking {

struct HeadingFault {
    int heading = 0;  // one of ours
    double chainage = 0;
    Fault fault;
};

// Where one of our headings leaves too little rock from another, or takes from a sill. At most one of each for a
// heading.
std::vector<HeadingFault> unbuildable_headings(const Problem& problem, const Access& access, const Design& design,
                                               const Development& development);

// Those, and where a heading of the design's own development breaks any other rule. They are in no order.
std::vector<HeadingFault> faulty_headings(const Problem& problem, const Access& access, const Design& design);

// With no fill, ore cannot pass through or over a mined stope. None if an order from the top down then exists.
std::optional<Fault> lack_of_order(const Design& design);

}  // namespace stopewright::checking
