// The books of a plan: each tonne, each unit of metal and each sum of money once, in its period. The console, the
// tables, the workbook, the report and sweeps all read them from here.
#pragma once

#include "core/accounts/returns.h"
#include "core/accounts/tax.h"
#include "core/foundation/model/table.h"
#include "stopewright/model.h"

namespace stopewright {

// A metal that has a price.
struct MetalAccount {
    std::string field, unit;
    double recovery = 1, price = 0;  // the second after refining
    std::vector<double> milled{};    // in each period

    double recovered() const;
    double revenue() const { return recovered() * price; }
};

// For a tonne milled, or a unit of metal recovered. Both are positive.
struct UnitCost {
    double operating = 0;  // every cost but capital, closure and tax
    double all_in = 0;     // with capital and closure
};

struct Accounts {
    double discount_rate = 0;
    Overheads overheads{};
    int life = 0;  // the periods up to the last in which anything is done

    // For each period of the plan, whether the mine is still open or not.
    std::vector<Cash> cash{};
    std::vector<TaxPeriod> tax{};
    std::vector<double> milled{}, reclaimed{};  // tonnes

    std::string mass_unit = "t";
    std::vector<MetalAccount> metals{};
    double rehandling_cost = 0;
    std::optional<Economics> economics{};  // unless the values are those of a planner's own table

    Cash total() const;
    double total_milled() const;
    std::vector<double> before_tax() const;
    std::vector<double> after_tax() const;
    Returns returns_before_tax() const;
    Returns returns_after_tax() const;

    std::optional<UnitCost> cost_per_tonne() const;  // none if nothing is milled

    // The metals share the costs as they do the revenue. None if the metal earns nothing.
    std::optional<UnitCost> cost_of(const MetalAccount& metal) const;
};

// cash_flow; and tax, with its workings, if there is any.
std::vector<Table> account_tables(const Accounts& accounts);

}  // namespace stopewright
