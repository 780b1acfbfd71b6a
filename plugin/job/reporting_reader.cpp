#include "plugin/job/reporting_reader.h"

#include <set>

#include "core/foundation/base/text.h"
#include "importers/models/grade_guesses.h"

namespace stopewright {
namespace {

bool is_among(const std::vector<std::string>& names, const std::string& name) {
    return std::ranges::any_of(names, [&](const std::string& own) { return same_letters(own, name); });
}

bool holds_codes(const Column& field, std::size_t rows) {
    constexpr std::size_t most_codes = 50;
    if (names_a_quantity(field.name)) return false;
    std::set<double> values;
    for (std::size_t row = 0; row < rows; ++row) {
        if (is_absent(field[row])) continue;
        values.insert(field[row]);
        if (field[row] != std::floor(field[row]) || values.size() > most_codes) return false;
    }
    return !values.empty() || !field.codes.empty();
}

}  // namespace

Reporting read_reporting(const Job& job, const Table& model, Warnings& warnings) {
    const Setting &output = job["output"], &reserves = output["reserves"];
    Reporting reporting{priced_fields(job), output["names"].text == "level", output["categories"].texts(),
                        reserves["by"].texts()};
    for (const std::string& name : reporting.reserves_by)
        if (!is_among(reporting.categories, name)) reporting.categories.push_back(name);
    reporting.order = reporting.fields;
    for (const Setting& given : output["fields"].items) {
        reporting.order.push_back(given.text);
        if (is_among(reporting.categories, given.text) || is_among(reporting.fields, given.text)) continue;
        const Column& field = model.column(given.text);
        const bool is_category = !output["categories"] && holds_codes(field, model.rows);
        (is_category ? reporting.categories : reporting.fields).push_back(given.text);
        if (is_category && field.codes.empty())
            warnings.push_back(
                fmt::format("{}: {} has only a few whole numbers, so each stope gets its main value and not a mean; "
                            "output.categories says which fields are categories",
                            given.place, field.name));
    }
    for (const Setting& metal : reserves["metals"].items) {
        for (const Setting& priced : job["economics"]["metals"].items)
            if (same_letters(priced["field"].text, metal["field"].text) &&
                (priced["unit"].text != metal["unit"].text || priced["per"].text != metal["per"].text))
                metal.fail("{} has a price, and is reported in the units of that; remove it here", metal["field"].text);
        reporting.metals.push_back(metal_in(metal));
        reporting.fields.push_back(metal["field"].text);
    }
    return reporting;
}

}  // namespace stopewright
