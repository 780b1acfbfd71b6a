#include "core/foundation/model/economics.h"

#include <map>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

constexpr double grams_in_ounce = 31.1034768, grams_in_pound = 453.59237, grams_in_ton = 2000 * grams_in_pound;

double grams_in(const std::string& unit) {
    static const std::map<std::string, double> grams{
        {"t", 1e6}, {"kg", 1e3}, {"g", 1}, {"lb", grams_in_pound}, {"oz", grams_in_ounce}, {"ton", grams_in_ton}};
    return grams.at(unit);
}

}  // namespace

std::string Economics::unit_of(const std::string& grade_field) const {
    const auto metal = std::ranges::find_if(metals, [&](const Metal& m) { return same_letters(m.field, grade_field); });
    return metal == metals.end() ? "" : metal->unit;
}

double Metal::content(Units units) const {
    const double share = unit == "%" ? 1e-2 : unit == "oz/ton" ? grams_in_ounce / grams_in_ton : 1e-6;
    return share * grams_in(units == Units::feet ? "ton" : "t") / grams_in(per);
}

double Metal::revenue_per_grade(Units units) const {
    return content(units) * recovery * (price - refining_cost - cost_per_tonne_of_metal * grams_in(per) / 1e6);
}

}  // namespace stopewright
