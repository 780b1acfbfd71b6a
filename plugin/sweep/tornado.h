// How far each swept key moves the worth of one design.
#pragma once

#include "plugin/sweep/tables.h"

namespace stopewright {

// A row for each key, the widest swing first: its settings with the lowest and the highest figure, and that of the job
// as written. Where keys change together, a setting's figure is the mean over the settings of the others.
Table tornado_table(const Sweep& sweep, const Merit& merit, const JobResults& base);

void say_tornado(const Table& tornado, const Merit& merit);

}  // namespace stopewright
