#include "core/study/reserve_tables.h"

#include <map>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

struct StatementRow {
    const char *name, *words;
    Reserve::Step step;
    bool is_sum = false;
    bool needs_development_ore = false;
};

std::vector<StatementRow> statement_rows(const Ledger& ledger) {
    std::vector<StatementRow> rows{{"ORE", "Ore in place", Reserve::ore},
                                   {"PLANNED_WASTE", "Planned waste", Reserve::planned_waste},
                                   {"SKINS", "Skins", Reserve::skins},
                                   {"IN_MODEL", "In the model's rows", Reserve::skins, true},
                                   {"UNCOVERED", "Space that no row covers", Reserve::uncovered},
                                   {"IN_STOPES", "In the stopes", Reserve::uncovered, true},
                                   {"IN_HEADINGS", "Taken first by headings", Reserve::in_headings, false, true},
                                   {"BACKFILL", "Fill from neighbours", Reserve::backfill},
                                   {"FLAT_DILUTION", "Flat dilution", Reserve::flat_dilution},
                                   {"MINING_LOSS", "Mining loss", Reserve::mining_loss},
                                   {"FROM_STOPES", "From the stopes", Reserve::mining_loss, true, true},
                                   {"DEVELOPMENT_ORE", "Development ore", Reserve::development_ore, false, true},
                                   {"DELIVERED", "Delivered to the mill", Reserve::development_ore, true},
                                   {"PROCESSING_LOSS", "Metal lost in processing", Reserve::step_count},
                                   {"RECOVERED", "Recovered metal", Reserve::step_count, true}};
    if (!ledger.by_headings) std::erase_if(rows, [](const StatementRow& row) { return row.needs_development_ore; });
    return rows;
}

// The last two have only metal, so they have no volume or tonnes.
Amount amount_at(const Ledger& ledger, const Reserve::Steps& steps, const StatementRow& entry) {
    if (entry.step != Reserve::step_count) return entry.is_sum ? sum_through(steps, entry.step) : steps[entry.step];
    const Amount milled = delivered(steps);
    Amount amount = metal_recovered_from(milled, ledger);
    if (!entry.is_sum)
        for (std::size_t field = 0; field < amount.graded.size(); ++field)
            amount.graded[field] -= milled.graded_in(field);
    return amount;
}

// The lines added up by some number, and then by class.
using Groups = std::map<std::pair<int, int>, Reserve::Steps>;

template <class Key>
Groups grouped_by(const Reserve& reserve, Key&& key) {
    Groups groups;
    for (const Reserve::Line& line : reserve.lines) {
        Reserve::Steps& sum = groups[{key(line), line.of_class}];
        for (int step = 0; step < Reserve::step_count; ++step) sum[step].add(line.steps[step]);
    }
    return groups;
}

Groups by_class(const Reserve& reserve) {
    return grouped_by(reserve, [](const Reserve::Line&) { return 0; });
}

// `key` names the groups' number, unless it is empty. Stopes count from 1, and development ore has the number 0.
Table class_table(const Ledger& ledger, const std::string& name, const std::string& key, const Groups& groups) {
    std::vector<int> numbers, classes;
    std::vector<Amount> standing, milled;
    for (const auto& [group, steps] : groups) {
        numbers.push_back(group.first);
        classes.push_back(group.second);
        standing.push_back(in_place(steps));
        milled.push_back(delivered(steps));
    }
    TableBuilder table(name, groups.size());
    const auto is_stope = [&](std::size_t n) { return key == "STOPE" && numbers[n] > 0; };
    if (!key.empty())
        table.add(key, [&](std::size_t n) { return is_stope(n) ? ledger.number_of(numbers[n] - 1) : numbers[n]; });
    add_classes(table, ledger.reserve.classes, classes);
    add_amounts(table, ledger, standing);
    add_amounts(table, ledger, milled, "R_");
    add_covered(table, ledger.reserve.classes, classes);
    if (key != "STOPE") return table.finish();
    table.add_text("NAME", [&](std::size_t n) {
        return is_stope(n) ? ledger.layout.stopes[numbers[n] - 1].name : "DEVELOPMENT_ORE";
    });
    table.add("IS_MAIN", [&](std::size_t n) {
        return !is_stope(n) || ledger.reserve.class_of_stope[numbers[n] - 1] == classes[n] ? 1 : 0;
    });
    return table.finish();
}

Table step_table(const Ledger& ledger, const Groups& groups) {
    const std::vector<StatementRow> entries = statement_rows(ledger);
    std::vector<const StatementRow*> steps;
    std::vector<int> classes;
    std::vector<Amount> amounts;
    for (const StatementRow& entry : entries) {
        for (const auto& [group, own] : groups) {
            Amount amount = amount_at(ledger, own, entry);
            if (amount.tonnes == 0) continue;
            steps.push_back(&entry);
            classes.push_back(group.second);
            amounts.push_back(std::move(amount));
        }
    }
    TableBuilder table("reserves_steps", steps.size());
    table.add_text("STEP", [&](std::size_t n) { return steps[n]->name; });
    add_classes(table, ledger.reserve.classes, classes);
    add_amounts(table, ledger, amounts);
    add_covered(table, ledger.reserve.classes, classes);
    return table.finish();
}

}  // namespace

std::vector<ReportedMetal> reported_metals(const Ledger& ledger) {
    std::vector<ReportedMetal> metals;
    for (const std::vector<Metal>* list : {&ledger.problem.economics().metals, &ledger.problem.reporting().metals}) {
        for (const Metal& metal : *list) {
            const std::size_t field =
                std::ranges::find(ledger.fields, &ledger.site().field(metal.field)) - ledger.fields.begin();
            if (field == ledger.fields.size() || std::ranges::count(metals, field, &ReportedMetal::field) > 0) continue;
            metals.push_back({field, metal_content(metal, ledger.site().model().units),
                              list == &ledger.problem.economics().metals ? metal.recovery : absent,
                              mass_unit_names[static_cast<int>(metal.per)]});
        }
    }
    return metals;
}

std::string grade_unit_of(const Ledger& ledger, const std::string& field) {
    const std::string priced = unit_of(ledger.problem.economics(), field);
    return priced.empty() ? unit_of({.metals = ledger.problem.reporting().metals}, field) : priced;
}

void add_amounts(TableBuilder& table, const Ledger& ledger, const std::vector<Amount>& amounts,
                 const std::string& prefix) {
    table.add(prefix + "VOLUME", [&](std::size_t n) { return tidy(amounts[n].volume); });
    table.add(prefix + "TONNES", [&](std::size_t n) { return tidy(amounts[n].tonnes); });
    for (std::size_t field = 0; field < ledger.fields.size(); ++field)
        table.add_grade(prefix + ledger.fields[field]->name,
                        [&](std::size_t n) { return tidy(amounts[n].grade(field)); });
    for (const ReportedMetal& metal : reported_metals(ledger))
        table.add(prefix + ledger.fields[metal.field]->name + "_METAL",
                  [&](std::size_t n) { return tidy(amounts[n].graded_in(metal.field) * metal.content); });
}

void add_classes(TableBuilder& table, const Classes& classes, const std::vector<int>& of_rows) {
    for (std::size_t field = 0; field < classes.fields().size(); ++field)
        table.add_field(classes.column(field, of_rows));
}

void add_covered(TableBuilder& table, const Classes& classes, const std::vector<int>& of_rows) {
    table.add("COVERED", [&](std::size_t n) { return of_rows[n] == classes.uncovered() ? 0 : 1; });
}

Amount metal_recovered_from(const Amount& milled, const Ledger& ledger) {
    Amount recovered{absent, absent, std::vector(ledger.fields.size(), absent)};
    for (const ReportedMetal& metal : reported_metals(ledger))
        recovered.graded[metal.field] = milled.graded_in(metal.field) * metal.recovery;
    return recovered;
}

Table table_of_steps(std::string name, const Ledger& ledger, const std::vector<StatedStep>& steps) {
    std::vector<Amount> amounts;
    for (const StatedStep& step : steps) amounts.push_back(step.amount);
    TableBuilder table(std::move(name), steps.size());
    table.add_text("STEP", [&](std::size_t n) { return steps[n].name; });
    table.add_text("MEANING", [&](std::size_t n) { return steps[n].words; });
    add_amounts(table, ledger, amounts);
    table.add("IS_SUM", [&](std::size_t n) { return steps[n].is_sum ? 1 : 0; });
    return table.finish();
}

Table statement_table(const Ledger& ledger) {
    std::vector<StatedStep> steps;
    for (const StatementRow& row : statement_rows(ledger))
        steps.push_back({row.name, row.words, amount_at(ledger, ledger.reserve.total, row), row.is_sum});
    return table_of_steps("reserves_statement", ledger, steps);
}

Table total_table(const Ledger& ledger) { return class_table(ledger, "reserves_total", "", by_class(ledger.reserve)); }

std::vector<Table> reserve_tables(const Ledger& ledger) {
    const Reserve& reserve = ledger.reserve;
    const auto level_of = [&](const Reserve::Line& line) {
        return line.stope == Reserve::of_headings ? 0 : ledger.layout.stopes[line.stope].level;
    };
    return {statement_table(ledger), total_table(ledger), step_table(ledger, by_class(reserve)),
            class_table(ledger, "reserves_levels", "LEVELID", grouped_by(reserve, level_of)),
            class_table(ledger, "reserves", "STOPE",
                        grouped_by(reserve, [](const Reserve::Line& line) { return line.stope + 1; }))};
}

}  // namespace stopewright
