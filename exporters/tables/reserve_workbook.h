#pragma once

#include "exporters/results.h"

namespace stopewright {

bool can_write_workbooks();

// A sheet for each of reserve_tables(), and one of what they rest on. Text is never written as a formula.
void write_reserve_workbook(const Path& path, const Results& results, const std::vector<Table>& tables);

}  // namespace stopewright
