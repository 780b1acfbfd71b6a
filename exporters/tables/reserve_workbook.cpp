#include "exporters/tables/reserve_workbook.h"

#include "core/foundation/base/text.h"
#include "core/study/reserve_tables.h"
#include "exporters/tables/workbook.h"

namespace stopewright {
namespace {

Table basis_of(const Results& results) {
    std::vector<std::string> items{
        "Program", "Method", "Verdict", "Columns that start with R_", "Columns that start with S_", "COVERED"},
        texts{std::string("Stopewright ") + STOPEWRIGHT_VERSION,
              results.method,
              verdict(results),
              "Delivered to the mill. The others are in place, within the stopes.",
              "Scheduled, if there is a plan or a sequence.",
              "0 for space that no row of the model covers, and for fill."};
    for (const InputRecord& input : results.inputs) {
        items.emplace_back("Input");
        texts.push_back(fmt::format("{} ({})", to_text(input.path.filename()), input.checksum));
    }
    for (const std::string& warning : results.warnings) {
        items.emplace_back("Warning");
        texts.push_back(warning);
    }
    return {"", items.size(), {text_column("Item", items), text_column("Detail", texts)}, {}};
}

}  // namespace

void write_reserve_workbook(const Path& path, const Results& results, const std::vector<Table>& tables) {
    const Ledger& ledger = results.ledger();
    const bool in_feet = results.source.model.units == Units::feet;
    std::map<std::string, std::string> units{{"VOLUME", in_feet ? "ft³" : "m³"},
                                             {"TONNES", in_feet ? "short tons" : "t"}};
    for (const Column* field : ledger.fields) units.try_emplace(field->name, grade_unit_of(ledger, field->name));
    for (const ReportedMetal& metal : reported_metals(ledger))
        units[ledger.fields[metal.field]->name + "_METAL"] = metal.unit;
    constexpr std::array names{"Statement", "By class",          "Steps by class", "By level",
                               "By stope",  "By class of stope", "Scheduled"};
    constexpr std::ptrdiff_t place_of_basis = 5;
    std::vector<Sheet> sheets;
    for (std::size_t n = 0; n < tables.size(); ++n) sheets.emplace_back(TableSheet{names.at(n), &tables[n], units});
    const Table basis = basis_of(results);
    sheets.insert(sheets.begin() + place_of_basis, TableSheet{"Basis", &basis});
    write_workbook(path, sheets);
}

}  // namespace stopewright
