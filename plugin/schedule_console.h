// What the console says of a plan or a sequence.
#pragma once

#include "exporters/results.h"

namespace stopewright {

void say_schedule(const ScheduleReport& schedule);

}  // namespace stopewright
