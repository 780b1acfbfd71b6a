// A second way out from every level.
//
// A level here is all the headings that hang together without the decline, so two that are at one elevation and meet
// only through the decline each need their own. From the top down, each is given a raise to a level that has a way out
// already, or else to the surface.
#pragma once

#include "core/methods/access/workings.h"

namespace stopewright::access {

// `number` is that of the job's raise. A level with no room for one is passed over; the check names it.
void add_escapeways(Workings& workings, int number);

}  // namespace stopewright::access
