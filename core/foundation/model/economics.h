#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/foundation/model/block_model.h"

namespace stopewright {

struct Metal {
    std::string field;
    std::string unit = "%";  // of the grade: %, g/t, ppm or oz/ton
    std::string per = "t";   // what the price is for: t, kg, g, lb, oz or ton
    double price = 0, recovery = 1;
    double refining_cost = 0;            // in the price's unit
    double cost_per_tonne_of_metal = 0;  // of metal recovered

    // The metal, in the price's unit, in one unit of rock mass at a grade of 1.
    double content(Units units) const;
    double revenue_per_grade(Units units) const;
};

// What rock is worth. Revenue comes from `metals`, unless `field` is given.
struct Economics {
    enum class FieldKind { nsr, value_per_block, value_per_tonne, grade_above_cutoff };

    std::vector<Metal> metals;
    std::string field;
    FieldKind field_kind = FieldKind::nsr;
    double cutoff = 0;                 // for grade_above_cutoff
    std::optional<double> waste_cost;  // per tonne of rock that a value field does not cover

    double mining_cost = 0, processing_cost = 0;  // per tonne of rock
    double cost_per_depth = 0;                    // added to the mining cost for each metre below `surface`
    std::optional<double> surface;                // by default, the top of the model

    std::string unit_of(const std::string& grade_field) const;  // empty unless it is one of the metals
};

}  // namespace stopewright
