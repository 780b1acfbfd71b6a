#include "plugin/planning/given_tasks.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/schedule/plan/plan.h"
#include "importers/models/column_roles.h"
#include "importers/tables/cell_words.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/operations_reader.h"
#include "plugin/job/plan_reader.h"
#include "plugin/planning/task_timing.h"
#include "plugin/planning/task_values.h"

namespace stopewright {
namespace {

// Counted from 0. An empty cell, or no column, is `usual`.
int period_in(const Table& table, const Column* column, std::size_t row, int usual) {
    if (column == nullptr || (!column->has_text(row) && is_absent((*column)[row]))) return usual;
    const double number = (*column)[row];
    if (column->has_text(row) || number != std::floor(number) || number < 1 || number > 1e5)
        throw InputError("{}: {} is {}, but must be a whole number of periods, from 1 to 100,000", table.place(row),
                         column->name, column->text(row));
    return static_cast<int>(number) - 1;
}

bool is_set(const Table& table, const Column* column, std::size_t row) {
    if (column == nullptr) return false;
    if (const std::optional<bool> flag = parse_flag(column->text(row))) return *flag;
    throw InputError("{}: {} is {}, but must be 1 or 0", table.place(row), column->name, column->text(row));
}

// In place of any column of that name.
void put_column(Table& table, Column column) {
    const auto is_it = [&](const Column& other) { return same_letters(other.name, column.name); };
    const auto found = std::ranges::find_if(table.columns, is_it);
    (found == table.columns.end() ? table.columns.emplace_back() : *found) = std::move(column);
}

// As `plan` wrote it, with each grade already times its tonnes.
bool is_our_own(const Table& tasks) { return tasks.find("START_DAY") != nullptr; }

// A column whose name gives the unit of a grade is weighted by the tonnes, unless its file says otherwise.
void weigh_stated_grades(TaskList& list) {
    const Table& table = list.table;
    const Column* tonnes = find_column(table, TaskColumn::ore_tonnes);
    if (tonnes == nullptr) tonnes = find_column(table, TaskColumn::tonnes);
    if (tonnes == nullptr || !tonnes->codes.empty() || is_our_own(table)) return;
    for (const Column& column : table.columns)
        if (is_grade_unit(known_unit_in_name(column.name)) && column.codes.empty() && !is_about_time(column.name))
            list.weights.try_emplace(column.name, tonnes->name);
}

// A limit may name "Au (g/t)" without its unit.
PlanRules with_names_of_columns(PlanRules rules, const Table& tasks) {
    for (PeriodLimit& limit : rules.limits) {
        for (std::string* name : {&limit.quantity, &limit.per}) {
            const auto is_it = [&](const Column& column) {
                return same_letters(name_without_unit(column.name), *name);
            };
            if (!name->empty() && tasks.find(*name) == nullptr && std::ranges::count_if(tasks.columns, is_it) == 1)
                *name = std::ranges::find_if(tasks.columns, is_it)->name;
            if (tasks.find(*name) != nullptr) tasks.numbers(*name);  // which says where it holds text
        }
    }
    return rules;
}

void add_values(const Job& job, TaskList& list, GivenTasks& given, Warnings& warnings) {
    Table& table = list.table;
    if (table.find("VALUE") != nullptr) {
        given.basis = "values from VALUE";
        // With a model, the economics are there for the design.
        for (const Setting* key : {&job["plan"]["cost_per_metre"], &job["economics"]})
            if (*key && (key->path != "economics" || !job["model"]))
                warnings.push_back(
                    fmt::format("{}: {} is not used, since the tasks have a VALUE", key->place, key->path));
        if (table.find(planning::name_of_cash(Cash::revenue)) != nullptr) return;  // which a plan of ours has written
        std::ranges::move(warnings_on_unused_finance(job, "royalty sustaining_per_tonne", "the tasks have a VALUE"),
                          std::back_inserter(warnings));
        if (const Setting& stockpile = job["plan"]["stockpile"])
            warnings.push_back(
                fmt::format("{}: the tasks have no CASH_REVENUE, so the whole VALUE of a task's ore is counted when "
                            "that is milled, its cost of mining included",
                            stockpile.place));
        return;
    }
    TaskValues made = values_by_economics(job, list, warnings);
    given.basis = made.basis;
    // The mill's grades are of the ore alone, so that a limit `per: ORE_TONNES` is on the head grade.
    for (auto& [grade, weight] : list.weights)
        if (same_letters(weight, made.graded_tonnes)) weight = "ORE_TONNES";
    for (const std::string& grade : made.grades) list.weights[grade] = "ORE_TONNES";
    std::ranges::transform(made.values, made.values.begin(), tidy);
    table.columns.insert(table.columns.begin() + 1, number_column("VALUE", std::move(made.values)));
    put_column(table, number_column("ORE_TONNES", std::move(made.ore_tonnes)));
    if (!job["finance"] && !job["plan"]["stockpile"]) return;
    for (const Cash::Line line : Cash::lines_of_a_task) {
        std::vector<double> amounts;
        for (const Cash& cash : made.lines) amounts.push_back(cash[line] + 0.0);
        put_column(table, number_column(planning::name_of_cash(line), std::move(amounts)));
    }
}

// Only amounts can be summed over a period, so each grade becomes itself times its weight.
void multiply_out_grades(TaskList& list) {
    Table& table = list.table;
    std::vector<Column> products;
    for (auto& [grade, weight_name] : list.weights) {
        const Column &grades = table.numbers(grade), &weights = table.numbers(weight_name);
        weight_name = weights.name;
        Column& product = products.emplace_back(constant_column(grades.name, absent));
        for (std::size_t row = 0; row < table.rows; ++row) product.numbers.push_back(grades[row] * weights[row]);
    }
    for (Column& product : products) put_column(table, std::move(product));
}

std::vector<std::string> names_of_quantities(const Table& tasks) {
    std::vector<std::string> names;
    const Column *ids = find_column(tasks, TaskColumn::id), *durations = find_column(tasks, TaskColumn::duration);
    for (const Column& column : tasks.columns) {
        const bool has_other_meaning = &column == ids || &column == durations ||
                                       is_named_as(column.name, TaskColumn::percent_complete) ||
                                       std::ranges::count(words(planning::not_quantities), upper_case(column.name)) > 0;
        const bool is_empty = column.numbers.empty() && is_absent(column.constant);
        const bool is_unused_setting = is_empty && (is_about_time(column.name) || same_letters(column.name, "NAME"));
        if (column.codes.empty() && !has_other_meaning && !is_unused_setting) names.push_back(column.name);
    }
    return names;
}

planning::Quantity quantity_in(const Table& tasks, const std::string& name, const TaskList& list) {
    planning::Quantity quantity{name, {}, list.weights.contains(name) ? list.weights.at(name) : ""};
    const Column& column = tasks.column(name);
    for (std::size_t row = 0; row < tasks.rows; ++row)
        quantity.amounts.push_back(is_absent(column[row]) ? 0 : column[row]);
    return quantity;
}

// Whether a stockpile holds it back with the ore: a grade, a metal, or the cash of the mill.
bool goes_with_ore(const planning::Quantity& quantity, const GivenTasks& given) {
    const planning::Quantity* tonnes = find_quantity(given.quantities, "ORE_TONNES");
    if (tonnes == nullptr) return false;
    for (std::size_t task = 0; task < quantity.amounts.size(); ++task)
        if (quantity.amounts[task] != 0 && tonnes->amounts[task] == 0) return false;

    const std::string name = upper_case(quantity.name);
    for (const Cash::Line line : Cash::lines_of_a_task)
        if (name == planning::name_of_cash(line)) return Cash::is_at_the_mill(line);
    const auto is_its_head_grade = [&](const PeriodLimit& limit) {
        return same_letters(limit.quantity, name) && same_letters(limit.per, "ORE_TONNES") && name != "VALUE";
    };
    return &quantity == tonnes || name == "DEVELOPMENT_ORE" || same_letters(quantity.weighted_by, "ORE_TONNES") ||
           name.ends_with("_METAL") || find_quantity(given.quantities, name + "_METAL") != nullptr ||
           std::ranges::any_of(given.rules.limits, is_its_head_grade);
}

void classify_quantities(GivenTasks& given) {
    const bool has_our_cash = find_quantity(given.quantities, planning::name_of_cash(Cash::revenue)) != nullptr;
    const bool is_of_a_design = has_our_cash && given.table.find("KIND") != nullptr && is_our_own(given.table);
    for (planning::Quantity& quantity : given.quantities) {
        quantity.goes_with_ore = goes_with_ore(quantity, given);
        if (is_of_a_design && std::ranges::count(planning::names_of_details(), quantity.name) > 0)
            quantity.kind = planning::Quantity::Kind::detail;
        for (const Cash::Line line : Cash::lines_of_a_task)
            if (has_our_cash && same_letters(quantity.name, planning::name_of_cash(line)))
                quantity.kind = planning::Quantity::Kind::cash;
    }
}

// A table may leave VALUE empty only by mistake, but a scheduler writes nothing for a field that is 0.
std::vector<planning::Task> tasks_in(const GivenTasks& given, bool needs_every_value) {
    const Table& table = given.table;
    const Column &values = table.numbers("VALUE"), *ids = find_column(table, TaskColumn::id),
                 *names = table.find("NAME");
    const Column *earliest = table.find("EARLIEST"), *latest = table.find("LATEST");
    const Column *mandatory = table.find("MANDATORY"), *barred = table.find("BARRED");
    std::vector<planning::Task> tasks;
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (is_absent(values[row]) && needs_every_value)
            throw InputError("{}: VALUE is empty; write 0 if the task has none", table.place(row));
        const bool has_name = names != nullptr && names->has_text(row);
        tasks.push_back({.name = has_name ? fmt::format("{} ({})", ids->text(row), names->text(row)) : ids->text(row),
                         .value = is_absent(values[row]) ? 0 : values[row],
                         .duration = planning::whole_periods(given.days[row], given.period_days),
                         .earliest = period_in(table, earliest, row, 0),
                         .latest = period_in(table, latest, row, planning::never - 1),
                         .is_mandatory = is_set(table, mandatory, row),
                         .is_barred = is_set(table, barred, row)});
        if (tasks.back().earliest > tasks.back().latest)
            throw InputError("{}: EARLIEST is after LATEST; swap them", table.place(row));
    }
    return tasks;
}

// The table that is written has DURATION in whole periods, and beside it any days that the list gave.
void rewrite_durations(GivenTasks& given, bool has_days, Warnings& warnings) {
    Table& table = given.table;
    const Column *read = find_column(table, TaskColumn::duration), *in_periods = table.find("DURATION");
    if (read == nullptr && !has_days) return;
    std::vector<double> periods;
    for (const planning::Task& task : given.programme.tasks) periods.push_back(task.duration);
    for (std::size_t row = 0; in_periods != nullptr && in_periods != read && row < table.rows; ++row) {
        if ((*in_periods)[row] == periods[row]) continue;
        warnings.push_back(
            fmt::format("{}: DURATION does not agree with {}, which is followed", table.place(row), read->name));
        break;
    }
    if (read != nullptr && read != in_periods)
        table.columns.erase(table.columns.begin() + (read - table.columns.data()));
    const std::string name = has_days || table.find("DURATION") == nullptr ? "DURATION" : table.column("DURATION").name;
    put_column(table, number_column(name, std::move(periods)));
    if (has_days) put_column(table, number_column("CALENDAR_DAYS", given.days));
}

// A START that holds anything but periods, such as another scheduler's dates, is no plan of ours.
planning::Starts starts_in(const Table& tasks, int periods) {
    const Column* column = tasks.find("START");
    if (column == nullptr || !column->codes.empty()) return {};
    planning::Starts starts;
    for (std::size_t row = 0; row < tasks.rows; ++row) {
        const double period = (*column)[row];
        if (!is_absent(period) && (period != std::floor(period) || period < 1 || period > periods)) return {};
        starts.push_back(is_absent(period) ? planning::never : static_cast<int>(period) - 1);
    }
    return std::ranges::min(starts) == planning::never ? planning::Starts() : starts;
}

// Of a table that an earlier plan wrote.
void warn_of_earlier_plan(const GivenTasks& given, Warnings& warnings) {
    const Table& tasks = given.table;
    const Column *periods = tasks.find("START"), *days = tasks.find("START_DAY");
    std::size_t done = 0, elsewhere = 0;
    for (std::size_t row = 0; periods != nullptr && days != nullptr && row < tasks.rows; ++row) {
        const double late = (*days)[row] / given.period_days + 1 - (*periods)[row];  // in periods
        if (is_absent(late) || (*periods)[row] == 1) continue;
        ++done;
        if (late < -1e-6 || late > given.programme.tasks[row].duration + 1e-6) ++elsewhere;
    }
    if (2 * elsewhere > done) {
        if (tasks.find("CALENDAR_DAYS") != nullptr) return;  // which suit any period
        warnings.push_back(
            fmt::format("{}: its START and START_DAY are for periods of another length than plan.period, and so "
                        "then are its DURATION and the links' LAG; plan the design again with this period",
                        tasks.source));
    } else if (!given.starts.empty() && !keeps_every_rule(given.programme, given.starts)) {
        warnings.push_back(
            fmt::format("{}: its START breaks a link, a window or a limit, so the plan is made afresh; to fix a "
                        "task's start, give EARLIEST and LATEST",
                        tasks.source));
    }
}

// Edits to a design's own table that would have no effect, or far too much.
void warn_of_edits(const Job& job, const GivenTasks& given, Warnings& warnings) {
    const Table& tasks = given.table;
    const Column* days = tasks.find("DAYS");
    if (!is_our_own(tasks) || tasks.find("KIND") == nullptr || days == nullptr) return;
    if (!job["plan"]["links"] && given.links.empty())
        warnings.push_back(tasks.source + ": it has no links, so no stope waits for its development; give plan.links");
    for (std::size_t row = 0; row < tasks.rows; ++row) {
        if (!((*days)[row] > given.days[row] + 1e-3)) continue;
        warnings.push_back(tasks.place(row) +
                           ": DAYS is only a quantity, and is more than the task lasts; edit DURATION");
        return;
    }
}

std::optional<std::chrono::sys_days> start_of_plan(const Job& job, const TaskList& list) {
    if (const auto stated = OperationsReader(job, "plan").start()) return stated;
    std::optional<double> date = list.start_date;
    const Column *dates = list.table.find("START_DATE"), *days = list.table.find("START_DAY");
    for (std::size_t row = 0; !date && dates != nullptr && days != nullptr && row < list.table.rows; ++row)
        if (const std::optional<double> own = parse_date(dates->text(row)); own && std::abs((*days)[row]) < 1e6)
            date = *own - std::floor((*days)[row]);
    if (!date) return std::nullopt;
    return std::chrono::sys_days(std::chrono::days(static_cast<int>(std::floor(*date))));
}

}  // namespace

GivenTasks given_tasks(const Job& job, TaskList list, Warnings& warnings) {
    const Setting& section = job["plan"];
    GivenTasks given{.table = {},
                     .has_own_links = list.has_own_links,
                     .period_days = plan_rules(job).period_days(),
                     .start = start_of_plan(job, list)};
    weigh_stated_grades(list);
    add_values(job, list, given, warnings);
    multiply_out_grades(list);
    const PlanRules& rules = given.rules = with_names_of_columns(plan_rules(job), list.table);

    given.table = list.table;
    const std::vector<std::string> quantities = names_of_quantities(given.table);
    put_in_days(list, given);
    settle_earliest_predecessors(list, section["earliest_predecessor"].text == "first", given, warnings);
    take_off_work_done(list, quantities, given, warnings);
    std::erase_if(given.table.columns,
                  [](const Column& column) { return is_named_as(column.name, TaskColumn::percent_complete); });

    for (const std::string& name : quantities) given.quantities.push_back(quantity_in(given.table, name, list));
    classify_quantities(given);
    given.programme = job.locating(
        [&] { return programme_under(rules, OperationsReader(job, "plan").discount_rate(), given.quantities); });
    given.programme.tasks = tasks_in(given, list.is_table);
    apply_constraints(section["keep_constraints"].flag(), given, warnings);
    given.programme.links = job.locating([&] { return links_by_period(given, is_in_whole_periods(list), warnings); });
    const bool has_days = std::ranges::any_of(list.tasks, [](const ListedTask& task) {
        return task.duration.unit == TimeSpan::Unit::days || task.share_done > 0;
    });
    rewrite_durations(given, has_days, warnings);

    given.starts = starts_in(given.table, rules.periods);
    warn_of_earlier_plan(given, warnings);
    warn_of_edits(job, given, warnings);
    if (given.starts.empty()) given.starts = starts_by_date(given);
    return given;
}

}  // namespace stopewright
