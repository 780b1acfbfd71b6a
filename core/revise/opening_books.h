// The books that a plan starts with when it goes on from a date.
#pragma once

#include "core/foundation/layout/history.h"

namespace stopewright::revising {

// Sets what is brought forward to `day` of the history's schedule, which must not yet be depleted, and counts what that
// schedule carries from there on.
void bring_books_forward(double day, History& history);

}  // namespace stopewright::revising
