// The units of grades and prices.
#pragma once

#include <string_view>

#include "core/foundation/model/block_model.h"

namespace stopewright {

// As jobs and results write them, in the order of their enumerations.
constexpr std::array<std::string_view, 4> grade_unit_names{"%", "g/t", "ppm", "oz/ton"};
constexpr std::array<std::string_view, 6> mass_unit_names{"t", "kg", "g", "lb", "oz", "ton"};

// The metal, in its price's unit, in one unit of rock mass at a grade of 1.
double metal_content(const Metal& metal, Units units);
double revenue_per_grade(const Metal& metal, Units units);

double price_after_refining(const Metal& metal);

// False if the rock is valued by a field that already allows for its costs.
bool takes_costs(const Economics& economics);

// Empty unless the field is one of the metals.
std::string unit_of(const Economics& economics, const std::string& grade_field);

}  // namespace stopewright
