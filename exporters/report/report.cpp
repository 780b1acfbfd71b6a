// Gathers what the page shows. The page itself, in report/, draws it.
#include "exporters/report/report.h"

#include <map>
#include <numeric>

#include "core/foundation/base/text.h"
#include "core/study/missed_ore.h"
#include "core/study/reserve_tables.h"
#include "exporters/output_file.h"
#include "exporters/report/views.h"

namespace stopewright {
namespace embedded {
std::string_view report_page();
std::string_view report_style();
std::string_view report_script();
std::string_view three();
std::string_view three_notice();
}  // namespace embedded
namespace {

Json table_json(const Table& table) {
    Json columns = Json::array();
    for (const Column& column : table.columns) {
        Json values = Json::array();
        for (std::size_t row = 0; row < table.rows; ++row) {
            // A turned stope takes slivers of waste by the rounding of its corners, which the page would spell out.
            const double number = column.name == "WASFRAC" ? std::round(column[row] * 1e5) / 1e5 : column[row];
            values.push_back(column.has_text(row) ? Json(column.text(row)) : Json(number));
        }
        columns.push_back({{"name", column.name}, {"values", std::move(values)}});
    }
    return columns;
}

// The grade that the curves are of.
double shown_grade(const Results& results, std::size_t row) {
    return results.ledger().fields.empty() ? results.site().rock.nsr(row)
                                           : results.site().rock.grade(*results.ledger().fields[0], row);
}

Table missed_by_rule(const std::vector<LeftPiece>& pieces) {
    std::map<std::string, std::vector<double>> sums;
    for (const LeftPiece& piece : pieces) {
        std::vector<double>& sum = sums.try_emplace(piece.rule, 3).first->second;
        sum = {sum[0] + piece.value, sum[1] + piece.amount.tonnes, sum[2] + 1};
    }
    std::vector<std::pair<std::string, std::vector<double>>> rules(sums.begin(), sums.end());
    std::ranges::stable_sort(rules, std::greater(), [](const auto& rule) { return rule.second[0]; });
    TableBuilder table("missed_by_rule", rules.size());
    table.add_text("RULE", [&](std::size_t n) { return rules[n].first; });
    table.add_all("VALUE TONNES PIECES", [&](std::size_t n) { return rules[n].second; });
    return table.finish();
}

// Tonnes and metal at or above each of some cut-offs, for the whole model and for the rock in the stopes.
Json grade_tonnage(const Results& results, double top) {
    constexpr int steps = 40;
    const BlockModel& model = results.source.model;
    std::array<std::array<double, steps + 1>, 4> sums{};
    for (std::size_t row = 0; row < model.blocks.size(); ++row) {
        const double grade = shown_grade(results, row),
                     tonnes = model.blocks[row].volume() * results.site().rock.density(row),
                     mined = tonnes * results.ledger().flags.mined[row];
        if (grade <= 0) continue;
        const auto step = static_cast<std::size_t>(std::min<double>(steps, grade / top * steps));
        for (int n = 0; const double amount : {tonnes, tonnes * grade, mined, mined * grade}) sums[n++][step] += amount;
    }
    for (auto& above : sums) std::partial_sum(above.rbegin(), above.rend(), above.rbegin());
    return {{"cutoffs", even_planes(0, top, steps)}, {"resource", {sums[0], sums[1]}}, {"stopes", {sums[2], sums[3]}}};
}

void add_study(Json& data, const Results& results) {
    const Ledger& ledger = results.ledger();
    const std::vector<LeftPiece>& pieces = results.missed_ore();
    Table missed = missed_ore_table(ledger, std::span(pieces).first(std::min(pieces.size(), most_pieces_shown)));
    std::erase_if(missed.columns, [](const Column& column) {
        return std::ranges::count(words("PIECE VALUE TONNES RULE REASON"), column.name) == 0;
    });
    for (const Table& table :
         {statement_table(ledger), total_table(ledger), missed, missed_by_rule(pieces), results.table})
        data["tables"][table.source] = table_json(table);
    const ScheduledOre* scheduled = results.schedule ? &results.schedule->ore.value() : nullptr;
    data["tables"]["reserves_classes"] = table_json(stope_class_table(ledger, scheduled));
    if (scheduled != nullptr) data["tables"]["reserves_scheduled"] = table_json(scheduled_table(ledger, *scheduled));
    data["valueOfRockInStopes"] = ledger.evaluation.total.contents.value;
    data["financeInValue"] = finance_in_value(results);
    data["readAs"] = results.source.choices;
    data["grade"] = ledger.fields.empty() ? "value per tonne" : ledger.fields[0]->name;
    data["gradeUnits"] = {{"TONNES", results.source.model.units == Units::feet ? "short tons" : "t"}};
    data["metals"] = Json::array();
    for (const Column* field : ledger.fields) data["gradeUnits"][field->name] = grade_unit_of(ledger, field->name);
    for (const ReportedMetal& metal : reported_metals(ledger)) {
        const std::string name = ledger.fields[metal.field]->name + "_METAL";
        data["metals"].push_back(name);
        data["gradeUnits"][name] = metal.unit;
    }
    data["curves"] = grade_tonnage(
        results, top_of(results.site().rows(), [&](std::size_t row) { return shown_grade(results, row); }));
    add_views(data, results);
}

}  // namespace

void write_report(const Path& path, const std::string& summary, const Results* results,
                  const std::vector<Table>& tables) {
    Json data{{"summary", Json::parse(summary)}, {"tables", Json::object()}, {"solids", Json::array()}};
    constexpr std::string_view too_long =
        "development stope_access links tasks nested";  // the views have what is wanted of them
    for (const Table& table : tables)
        if (std::ranges::count(words(too_long), table.source) == 0) data["tables"][table.source] = table_json(table);
    if (results != nullptr) add_study(data, *results);
    // With no '<' in the data, nothing in a user's file can end the script element or start another.
    const std::string safe_data = replaced(to_text(data, -1), "<", "\\u003c");
    const std::string_view page = embedded::report_page();
    const std::size_t split_at = page.find("</body>");
    OutputFile file(path);
    file.write(page.substr(0, split_at));
    file.print("<style>{}</style>\n<script type=\"application/json\" id=\"data\">{}</script>\n",
               embedded::report_style(), safe_data);
    if (!data["solids"].empty()) {
        file.print("<script>/*\n{}*/\n", embedded::three_notice());
        file.write(embedded::three());
        file.write("</script>\n");
    }
    file.print("<script>{}</script>\n", embedded::report_script());
    file.write(page.substr(split_at));
    file.close();
}

}  // namespace stopewright
