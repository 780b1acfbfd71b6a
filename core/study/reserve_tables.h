#pragma once

#include "core/design/ledger.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright {

// A metal whose content is reported.
struct ReportedMetal {
    std::size_t field = 0;  // among the ledger's
    double content = 0;     // in a tonne at a grade of 1
    double recovery = absent;
    std::string_view unit;
};
std::vector<ReportedMetal> reported_metals(const Ledger& ledger);

std::string grade_unit_of(const Ledger& ledger, const std::string& field);  // empty if the job gives none

// Adds VOLUME, TONNES, the grades and each FIELD_METAL, all after `prefix`.
void add_amounts(TableBuilder& table, const Ledger& ledger, const std::vector<Amount>& amounts,
                 const std::string& prefix = "");

// Add the fields of the classes, and COVERED, for a table whose rows are of these classes.
void add_classes(TableBuilder& table, const Classes& classes, const std::vector<int>& of_rows);
void add_covered(TableBuilder& table, const Classes& classes, const std::vector<int>& of_rows);

// It has no volume or tonnes, and nothing of a field that has no price.
Amount metal_recovered_from(const Amount& milled, const Ledger& ledger);

// One row of a statement: a step, or the sum of those before it.
struct StatedStep {
    const char *name, *words;
    Amount amount;
    bool is_sum = false;
};

// With the columns STEP, MEANING, the amounts, and IS_SUM.
Table table_of_steps(std::string name, const Ledger& ledger, const std::vector<StatedStep>& steps);

// Each step, and the sums between them, for all classes together.
Table statement_table(const Ledger& ledger);

Table total_table(const Ledger& ledger);  // by class

// Those two, and then the classes by step, by level and by stope.
std::vector<Table> reserve_tables(const Ledger& ledger);

}  // namespace stopewright
