// Names for the stopes that a revision's searches have found.
#pragma once

#include "core/revise/standing_layout.h"
#include "core/study/stored_design.h"

namespace stopewright::revising {

// A found stope that has the ground of an earlier one is that stope, reshaped, and takes its name and number. Any other
// gets new ones, which are entered in the history. The members are in the job's axes. Returns the names that were
// given.
std::set<std::string> name_found_stopes(const Problem& problem, const StoredDesign& earlier, std::span<Member> members,
                                        History& history);

}  // namespace stopewright::revising
