// The development as tables and strings.
#pragma once

#include "core/design/ledger.h"
#include "stopewright/access.h"

namespace stopewright {

// development (a row for each point), headings, development_by_level, stope_access, and if there are any,
// unpaid_stopes.
std::vector<Table> development_tables(const Design& design, Table headings);

// The centre line between two chainages; empty if that has no length.
std::vector<Vec3> part_of(const Heading& heading, double first, double last);

Table heading_table(const Design& design);
std::vector<Polyline> centre_lines(const Development& development);  // numbered by their kinds

// From the tasks of a plan: the period in which each heading is begun, or 0; and what is driven in each period, as
// strings with the period for their number.
Column heading_periods(const Development& development, const Table& tasks);
std::vector<Polyline> lines_by_period(const Development& development, const Table& tasks);

// Of the headings that are yet to be driven.
struct HeadingTotals {
    double metres = 0, cost = 0, volume = 0, tonnes = 0, ore_tonnes = 0, ore_value = 0;

    void add(const Heading& heading, double share = 1);
};
HeadingTotals totals_of(const Development& development, std::optional<HeadingKind> kind = {});

double designed_decline(const Development& development);  // which its `least_decline` bounds

// With `access.ore`, that counts the headings' ore, and not the rock that they take from the stopes.
inline double net_of_access(const Design& design) {
    const Development& development = *design.development;
    return design.net_value() - development.cost() + (development.ore_value - development.value_taken_from_stopes);
}

}  // namespace stopewright
