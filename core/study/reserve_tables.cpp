#include "core/study/reserve_tables.h"

#include <map>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

struct Entry {
    const char *name, *words;
    Reserve::Step step;
    bool is_sum = false;
};

constexpr std::array entries{Entry{"ORE", "Ore in place", Reserve::ore},
                             Entry{"PLANNED_WASTE", "Planned waste", Reserve::planned_waste},
                             Entry{"SKINS", "Skins", Reserve::skins},
                             Entry{"IN_MODEL", "In the model's rows", Reserve::skins, true},
                             Entry{"UNCOVERED", "Space that no row covers", Reserve::uncovered},
                             Entry{"IN_STOPES", "In the stopes", Reserve::uncovered, true},
                             Entry{"BACKFILL", "Fill from neighbours", Reserve::backfill},
                             Entry{"FLAT_DILUTION", "Flat dilution", Reserve::flat_dilution},
                             Entry{"MINING_LOSS", "Mining loss", Reserve::mining_loss},
                             Entry{"DELIVERED", "Delivered to the mill", Reserve::mining_loss, true},
                             Entry{"PROCESSING_LOSS", "Metal lost in processing", Reserve::step_count},
                             Entry{"RECOVERED", "Recovered metal", Reserve::step_count, true}};

// The last two have only metal, so they have no volume or tonnes.
Amount amount_at(const Ledger& ledger, const Reserve::Steps& steps, const Entry& entry) {
    if (entry.step != Reserve::step_count) return entry.is_sum ? sum_through(steps, entry.step) : steps[entry.step];
    const Amount delivered = sum_through(steps, Reserve::mining_loss);
    Amount amount{absent, absent, std::vector(ledger.fields.size(), absent)};
    for (const ReportedMetal& metal : reported_metals(ledger))
        amount.graded[metal.field] = delivered.graded_in(metal.field) * (metal.recovery - (entry.is_sum ? 0 : 1));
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

void add_classes(TableBuilder& table, const Classes& classes, const std::vector<int>& of_rows) {
    for (std::size_t field = 0; field < classes.fields().size(); ++field)
        table.add_field(classes.column(field, of_rows));
}

void add_covered(TableBuilder& table, const Classes& classes, const std::vector<int>& of_rows) {
    table.add("COVERED", [&](std::size_t n) { return of_rows[n] == classes.uncovered() ? 0 : 1; });
}

// `key` names the groups' number, unless it is empty.
Table class_table(const Ledger& ledger, const std::string& name, const std::string& key, const Groups& groups) {
    std::vector<int> numbers, classes;
    std::vector<Amount> in_place, delivered;
    for (const auto& [group, steps] : groups) {
        numbers.push_back(group.first);
        classes.push_back(group.second);
        in_place.push_back(sum_through(steps, Reserve::uncovered));
        delivered.push_back(sum_through(steps, Reserve::mining_loss));
    }
    TableBuilder table(name, groups.size());
    if (!key.empty())
        table.add(key, [&](std::size_t n) { return key == "STOPE" ? ledger.number_of(numbers[n] - 1) : numbers[n]; });
    add_classes(table, ledger.reserve.classes, classes);
    add_amounts(table, ledger, in_place);
    add_amounts(table, ledger, delivered, "R_");
    add_covered(table, ledger.reserve.classes, classes);
    if (key == "STOPE")
        table.add_text("NAME", [&](std::size_t n) { return ledger.layout.stopes[numbers[n] - 1].name; });
    return table.finish();
}

Table step_table(const Ledger& ledger, const Groups& groups) {
    std::vector<const Entry*> steps;
    std::vector<int> classes;
    std::vector<Amount> amounts;
    for (const Entry& entry : entries) {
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

Table statement_table(const Ledger& ledger) {
    std::vector<Amount> amounts;
    for (const Entry& entry : entries) amounts.push_back(amount_at(ledger, ledger.reserve.total, entry));
    TableBuilder table("reserves_statement", entries.size());
    table.add_text("STEP", [](std::size_t n) { return entries[n].name; });
    table.add_text("MEANING", [](std::size_t n) { return entries[n].words; });
    add_amounts(table, ledger, amounts);
    table.add("IS_SUM", [](std::size_t n) { return entries[n].is_sum ? 1 : 0; });
    return table.finish();
}

Table total_table(const Ledger& ledger) { return class_table(ledger, "reserves_total", "", by_class(ledger.reserve)); }

std::vector<Table> reserve_tables(const Ledger& ledger) {
    const Reserve& reserve = ledger.reserve;
    const auto level_of = [&](const Reserve::Line& line) { return ledger.layout.stopes[line.stope].level; };
    return {statement_table(ledger), total_table(ledger), step_table(ledger, by_class(reserve)),
            class_table(ledger, "reserves_levels", "LEVELID", grouped_by(reserve, level_of)),
            class_table(ledger, "reserves", "STOPE",
                        grouped_by(reserve, [](const Reserve::Line& line) { return line.stope + 1; }))};
}

}  // namespace stopewright
