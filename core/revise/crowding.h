// New stopes that would come too near the headings of an earlier design.
//
// A heading is not laid out again for the sake of stopes that are worth less than all that would go with it. A decline
// that is driven cannot move at all.
#pragma once

#include "core/revise/standing_headings.h"

namespace stopewright::revising {

// Returns the reason for each of the `new_stopes`, by its index in the design, that must give way.
std::map<std::size_t, std::string> stopes_that_give_way(const Design& design, std::vector<std::size_t> new_stopes,
                                                        const StandingHeadings& standing, const Access& rules);

}  // namespace stopewright::revising
