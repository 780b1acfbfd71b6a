// How a workbook shows its numbers, as far as that changes what they mean.
#pragma once

#include <vector>

#include "importers/xlsx/zip_archive.h"

namespace stopewright {

enum class CellFormat { plain, percentage, date };

std::vector<CellFormat> read_cell_formats(ZipArchive& archive, std::string_view member);  // by a cell's style

// A spreadsheet turns "1.5" or "3-4" into a date, whose number of days must never pass for a grade.
std::string date_in_words(double days, bool counts_from_1904);

}  // namespace stopewright
