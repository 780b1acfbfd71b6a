#pragma once

#include "core/design/ledger.h"

namespace stopewright {

// A row for each stope, in the names that users of Datamine's MSO know.
Table stope_table(const Design& design);

// Its last columns: the rules that a stope breaks, and the box around it in the framework's axes. Only stopes.csv and
// GeoPackage hold them, and ORDER and PERIOD go before them.
constexpr std::array<std::string_view, 9> closing_columns{"FAULTS", "XBOX",  "YBOX",     "ZBOX",    "BOXLEN",
                                                          "BOXWID", "BOXHT", "BOXALONG", "BOXCROSS"};

// The same stopes with MSO's meanings: STOPE is the name, and each has rows for its waste too.
Table mso_table(const Design& design, const Table& stopes);

}  // namespace stopewright
