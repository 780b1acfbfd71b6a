#include "plugin/study_console.h"

#include "core/design/development_tables.h"
#include "core/foundation/base/text.h"
#include "core/study/reserve_tables.h"
#include "plugin/console.h"

namespace stopewright {

namespace {

// The steps of a statement that have any tonnes, but for the one that is `passed_over`.
void say_steps(const Results& results, const Table& table, std::string_view passed_over) {
    const Ledger& ledger = results.ledger();
    const auto grades = std::span(table.columns).subspan(4, ledger.fields.size());
    std::vector<std::vector<std::string>> rows{
        {"", results.source.model.units == Units::feet ? "Short tons" : "Tonnes"}};
    for (const Column* field : ledger.fields) rows[0].push_back(field->name);
    for (std::size_t n = 0; n < table.rows; ++n) {
        const double tonnes = table.column("TONNES")[n];
        const std::string step = table.columns[0].text(n);
        if ((!(std::abs(tonnes) >= 0.5) && step != "SCHEDULED") || step == passed_over) continue;
        std::vector<std::string>& row = rows.emplace_back();
        row = {(table.column("IS_SUM")[n] > 0 ? "" : "  ") + table.column("MEANING").text(n), grouped(tonnes)};
        for (const Column& grade : grades) row.push_back(is_absent(grade[n]) ? "" : with_decimals(grade[n], 4));
    }
    say("");
    say_table(rows);
    say("");
}

}  // namespace

void say_reserve(const Results& results) {
    const Ledger& ledger = results.ledger();
    const bool has_gaps = ledger.reserve.total[Reserve::uncovered].tonnes >= 0.5,
               is_asked_for = !ledger.reserve.classes.fields().empty();
    const bool has_more_steps = has_gaps || ledger.has_outside_dilution() || ledger.by_headings;
    if (!results.design.stopes.empty() && (has_more_steps || is_asked_for))
        say_steps(results, statement_table(ledger), has_gaps ? "" : "IN_MODEL");
}

void say_scheduled_reserve(const Results& results) {
    if (results.schedule && results.schedule->plan && !results.design.stopes.empty())
        say_steps(results, scheduled_table(results.ledger(), results.schedule->ore.value()), "");
}

void say_development(const Results& results) {
    const Development& development = *results.design.development;
    const bool is_feet = results.source.model.units == Units::feet;
    std::vector<std::vector<std::string>> rows{{"", is_feet ? "Feet" : "Metres", "Cost"}};
    for (std::size_t n = 0; n < heading_kind_names.size(); ++n)
        if (const HeadingTotals own = totals_of(development, static_cast<HeadingKind>(n)); own.metres > 0)
            rows.push_back({"  " + replaced(heading_kind_names[n], "_", " "), grouped(own.metres), grouped(own.cost)});
    rows.push_back({"Development", grouped(development.metres), grouped(development.driving_cost)});
    if (development.haulage_cost > 0) rows.push_back({"Haulage", "", grouped(development.haulage_cost)});
    if (results.ledger().by_headings) {
        rows.push_back({"Stope value lost to headings", "", grouped(development.value_taken_from_stopes)});
        rows.push_back({"Less development ore", "", grouped(0 - development.ore_value)});
    }
    rows.push_back({"Net value", "", grouped(net_of_access(results.design))});
    say_table(rows);
    say("");
    if (designed_decline(development) > 0 && development.least_decline > 0)
        say(fmt::format("Our decline is {} long; none from the same start with these landings can be under {}.",
                        grouped(designed_decline(development)), grouped(std::floor(development.least_decline))));
    if (const HeadingTotals all = totals_of(development); all.ore_tonnes >= 0.5 && !results.ledger().by_headings)
        say(
            fmt::format("Outside the stopes, the headings take {} {} of ore worth {}, which no figure above counts; "
                        "access.ore would.",
                        grouped(all.ore_tonnes), is_feet ? "short tons" : "t", grouped(all.ore_value)));
    const auto unpaid =
        std::ranges::count_if(development.left_out, [](const UnpaidStope& s) { return s.shortfall.has_value(); });
    if (!development.left_out.empty())
        say(
            fmt::format("Stopes left out: {} that do not pay for their access, and {} that cannot be mined; "
                        "unpaid_stopes.csv says why.",
                        unpaid, std::ssize(development.left_out) - unpaid));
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
