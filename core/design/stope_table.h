#pragma once

#include "core/design/ledger.h"

namespace stopewright {

// A row for each stope, in the names that users of Datamine's MSO know.
Table stope_table(const Design& design);

// Where its last columns start: the rules that a stope breaks, the box around it, its feed and its categories' shares.
// Only stopes.csv and GeoPackage hold them, and ORDER and PERIOD go before them.
std::ptrdiff_t first_closing_column(const Table& stopes);

// So that the host can colour and animate the stopes by them.
void add_order_and_period(Table& stopes, std::vector<double> order, std::vector<double> periods);

// The same stopes with MSO's meanings: STOPE is the name, and each has rows for its waste too.
Table mso_table(const Design& design, const Table& stopes);

}  // namespace stopewright
