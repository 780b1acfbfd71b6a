// What each piece of work puts in the accounts: its cash, its ore and its waste. Both schedulers take the worth of
// their activities from here, so what they optimise is what the cash flow reports.
#pragma once

#include "core/accounts/cash.h"
#include "core/design/ledger.h"

namespace stopewright {

struct BookEntry {
    double value = 0;  // the sum of its cash
    Cash cash{};
    Amount ore{};  // that it sends to the mill
    double waste_tonnes = 0;
    std::vector<Take> ore_rows{};  // of a heading: where its ore comes from

    void keep_share(double share);  // of a stope, when the rest has been mined
};

// What ore earns and costs once it is at the mill.
Cash cash_of_milling(const Economics& economics, double tonnes, double revenue);

// `fill_cost` is for a unit of volume. It takes the place of any that the stope was designed with.
BookEntry entry_of_stope(const Design& design, std::size_t stope, double haulage_cost, double fill_cost);

// Of a length of heading or the opening of a level, before any ore.
BookEntry entry_of_development(double cost);

// Of the ore that an earlier plan left on the stockpile. It is empty if there is none.
BookEntry entry_of_opening_stock(const Ledger& ledger);

}  // namespace stopewright
