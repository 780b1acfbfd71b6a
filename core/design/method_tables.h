// What each zone's method has made of its ore, and which method each contested body was given.
#pragma once

#include "core/design/ledger.h"

namespace stopewright {

// True if any zone has a method of its own or chooses its bodies, or if the job's method is of lifts or rooms.
bool has_table_of_methods(const Problem& problem);

std::string method_name_of(const Problem& problem, int zone);  // as a job file has it

// Puts methods.csv and contests.csv among the layout's tables, in place of any that were there. The design gets a note
// on each zone, which for one with no stopes says why.
void list_methods(Design& design, Ledger& ledger);

}  // namespace stopewright
