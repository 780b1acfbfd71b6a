// What developing a design afresh shares with going on from its earlier development.
#pragma once

#include <set>

#include "stopewright/access.h"

namespace stopewright {

// Refuses rules that would give a silly answer for this design, or take for ever.
void refuse_misfits(const Design& design, const Access& access);

// The record of stope `n`, which is left out: for an obstacle, or with none, since it would lose `shortfall`.
UnpaidStope unpaid(const Design& design, std::size_t n, const std::string& obstacle, std::optional<double> shortfall);

// Adds a record for each stope of `design` that is not in `rest`, and is not listed already.
void list_those_that_followed(const Design& design, std::set<std::string> listed, const Design& rest,
                              std::vector<UnpaidStope>& left_out);

}  // namespace stopewright
