// The relations between one stope and another.
//
// Those that say which goes first may go round in a circle. A named `order` then gives way. With fill, so does the
// retreat, and ore crosses the cured fill instead. Each is said in a warning. The direction never gives way.
#pragma once

#include "core/schedule/survey.h"
#include "stopewright/schedule.h"

namespace stopewright {

// Their `first` and `second` are stopes, and not activities. Throws BadInput, naming the stopes and the rules, for a
// circle in which no rule can give way.
std::vector<Relation> turns_between_stopes(const Design& design, const Survey& survey, const Operations& operations,
                                           std::vector<Warning>& warnings);

}  // namespace stopewright
