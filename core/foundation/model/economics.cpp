#include "core/foundation/model/economics.h"

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

constexpr double grams_in_ounce = 31.1034768, grams_in_pound = 453.59237, grams_in_ton = 2000 * grams_in_pound;

double grams_in(MassUnit unit) {
    constexpr std::array grams{1e6, 1e3, 1.0, grams_in_pound, grams_in_ounce, grams_in_ton};
    return grams[static_cast<int>(unit)];
}

// Of the rock's mass, at a grade of 1.
double share_of(GradeUnit unit) {
    constexpr std::array shares{1e-2, 1e-6, 1e-6, grams_in_ounce / grams_in_ton};
    return shares[static_cast<int>(unit)];
}

}  // namespace

double metal_content(const Metal& metal, Units units) {
    const MassUnit rock = units == Units::feet ? MassUnit::short_ton : MassUnit::tonne;
    return share_of(metal.unit) * grams_in(rock) / grams_in(metal.per);
}

double price_after_refining(const Metal& metal) {
    return metal.price - metal.refining_cost - metal.cost_per_tonne_of_metal * grams_in(metal.per) / 1e6;
}

double revenue_per_grade(const Metal& metal, Units units) {
    return metal_content(metal, units) * metal.recovery * price_after_refining(metal);
}

bool takes_costs(const Economics& economics) {
    return economics.field.empty() || economics.field_kind == Economics::FieldKind::nsr;
}

std::string unit_of(const Economics& economics, const std::string& grade_field) {
    for (const Metal& metal : economics.metals)
        if (same_letters(metal.field, grade_field)) return std::string(grade_unit_names[static_cast<int>(metal.unit)]);
    return "";
}

}  // namespace stopewright
