#pragma once

#include "exporters/results.h"

namespace stopewright {

// `tables` are those of all_reserve_tables().
void write_reserve_workbook(const Path& path, const Results& results, const std::vector<Table>& tables);

}  // namespace stopewright
