#include "plugin/study_console.h"

#include "core/foundation/base/text.h"
#include "core/study/reserve_tables.h"
#include "plugin/console.h"

namespace stopewright {

void say_reserve(const Results& results) {
    const Ledger& ledger = results.ledger();
    const Reserve::Steps& steps = ledger.reserve.total;
    const bool has_gaps = steps[Reserve::uncovered].tonnes >= 0.5,
               is_asked_for = !ledger.reserve.classes.fields().empty();
    if (results.design.stopes.empty() || !(has_gaps || is_asked_for || ledger.has_outside_dilution())) return;
    const Table table = statement_table(ledger);
    const auto grades = std::span(table.columns).subspan(4, ledger.fields.size());
    std::vector<std::vector<std::string>> rows{
        {"", results.source.model.units == Units::feet ? "Short tons" : "Tonnes"}};
    for (const Column* field : ledger.fields) rows[0].push_back(field->name);
    for (std::size_t n = 0; n < table.rows; ++n) {
        const double tonnes = table.column("TONNES")[n];
        if (!(std::abs(tonnes) >= 0.5) || (table.columns[0].text(n) == "IN_MODEL" && !has_gaps)) continue;
        std::vector<std::string>& row = rows.emplace_back();
        row = {(table.column("IS_SUM")[n] > 0 ? "" : "  ") + table.column("MEANING").text(n), grouped(tonnes)};
        for (const Column& grade : grades) row.push_back(fmt::format("{:.4f}", grade[n]));
    }
    say("");
    say_table(rows);
    say("");
}

void say_reconciliation(const Table& table) {
    const Column &survey = table.column("SURVEY"), &design = table.column("DESIGN");
    std::vector<std::vector<std::string>> rows{{"", "Volume", "Tonnes"}};
    const auto total = [&](const std::string& name) {
        double sum = 0;
        for (std::size_t n = 0; n < table.rows; ++n)
            sum += survey.has_text(n) && design.has_text(n) ? table.column(name)[n] : 0;
        return sum;
    };
    for (const auto& [part, words] : {std::pair<std::string, const char*>("DESIGN", "Designed"),
                                      {"OVER", "Overbreak"},
                                      {"UNDER", "Underbreak"},
                                      {"SURVEY", "Surveyed"}})
        rows.push_back({words, grouped(total(part + "_VOLUME")), grouped(total(part + "_TONNES"))});
    if (total("AREA") > 0) {
        say_table(rows);
        say(fmt::format("The equivalent linear overbreak is {:.2f}.", total("OVER_VOLUME") / total("AREA")));
    }
    const auto unsurveyed = std::ranges::count(survey.codes, 0), undesigned = std::ranges::count(design.codes, 0);
    if (unsurveyed + undesigned > 0)
        say(fmt::format("{} designs have no survey, and {} surveys no design; reconciliation.csv lists them.",
                        unsurveyed, undesigned));
}

}  // namespace stopewright
