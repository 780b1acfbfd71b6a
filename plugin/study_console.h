// The reserve and the reconciliation, as the console shows them.
#pragma once

#include "exporters/results.h"

namespace stopewright {

// Says nothing if the stopes' own totals say it all, unless the job has classes.
void say_reserve(const Results& results);
void say_scheduled_reserve(const Results& results);  // nothing unless there is a plan
void say_development(const Results& results);
void say_reconciliation(const Table& table);

}  // namespace stopewright
