#include "plugin/job/plan_reader.h"

#include <unordered_map>

#include "core/foundation/base/text.h"
#include "core/schedule/plan/plan.h"
#include "plugin/job/operations_reader.h"

namespace stopewright {
namespace {

// An empty cell, or no column, is `usual`.
int whole_number(const Table& table, const Column* column, std::size_t row, int usual, int least) {
    if (column == nullptr || (!column->has_text(row) && is_absent((*column)[row]))) return usual;
    const double number = (*column)[row];
    if (column->has_text(row) || number != std::floor(number) || number < least || number > 1e5)
        throw InputError("{}: {} is {}, but must be a whole number of periods, from {} to 100,000", table.place(row),
                         column->name, column->text(row), least);
    return static_cast<int>(number);
}

bool is_set(const Table& table, const Column* column, std::size_t row) {
    const std::string text = column == nullptr ? "" : lower_case(column->text(row));
    if (std::ranges::count(words("1 true yes y"), text) > 0) return true;
    if (text.empty() || std::ranges::count(words("0 false no n"), text) > 0) return false;
    throw InputError("{}: {} is {}, but must be 1 or 0", table.place(row), column->name, column->text(row));
}

// A column that was meant for one of ours would otherwise pass for a quantity.
void warn_of_near_misses(const Table& table, std::string_view known, Warnings& warnings) {
    for (const Column& column : table.columns) {
        const std::string name = upper_case(column.name);
        for (const std::string_view word : words(known))
            if (table.find(word) == nullptr && name.find(word.substr(0, 4)) != std::string::npos)
                warnings.push_back(fmt::format("{}: {} is not read as {}; rename it if it should be", table.source,
                                               column.name, word));
    }
}

std::vector<planning::Task> tasks_in(const Table& table) {
    const Column &id = table.column("ID"), &value = table.numbers("VALUE");
    const Column *duration = table.find("DURATION"), *earliest = table.find("EARLIEST"), *latest = table.find("LATEST"),
                 *mandatory = table.find("MANDATORY"), *barred = table.find("BARRED");
    std::vector<planning::Task> tasks;
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (id.text(row).empty()) throw InputError("{}: ID is empty; correct or remove the row", table.place(row));
        if (const std::string name = lower_case(id.text(row));
            std::ranges::count(words("total totals sum subtotal"), name) > 0 || name == "grand total")
            throw InputError("{}: {} would be planned as a task; remove the row", table.place(row), id.text(row));
        if (is_absent(value[row]))
            throw InputError("{}: VALUE is empty; write 0 if the task has none", table.place(row));
        const planning::Task& task = tasks.emplace_back(planning::Task{
            id.text(row), value[row], whole_number(table, duration, row, 1, 1),
            whole_number(table, earliest, row, 1, 1) - 1, whole_number(table, latest, row, planning::never, 1) - 1,
            is_set(table, mandatory, row), is_set(table, barred, row)});
        if (task.earliest > task.latest) throw InputError("{}: EARLIEST is after LATEST; swap them", table.place(row));
    }
    return tasks;
}

std::vector<planning::Link> links_in(const Table& table, const Table& of_tasks,
                                     const std::vector<planning::Task>& tasks) {
    std::unordered_map<std::string, int> numbers;
    for (int n = 0; n < std::ssize(tasks); ++n)
        if (!numbers.emplace(tasks[n].name, n).second)
            throw InputError("{}: ID {} is listed twice; keep one row for each task", of_tasks.place(n), tasks[n].name);
    std::vector<planning::Link> links;
    if (table.rows == 0) return links;
    const Column &from = table.column("FROM"), &to = table.column("TO"), *type = table.find("TYPE"),
                 *lag = table.find("LAG");
    for (std::size_t row = 0; row < table.rows; ++row) {
        const auto task_in = [&](const Column& column) {
            const auto found = numbers.find(column.text(row));
            if (found != numbers.end()) return found->second;
            throw InputError("{}: {} is \"{}\", which is no ID in {}; correct or remove the link", table.place(row),
                             column.name, column.text(row), of_tasks.source);
        };
        const std::string kind = type == nullptr ? "" : upper_case(type->text(row));
        if (!kind.empty() && kind != "FS" && kind != "SS")
            throw InputError("{}: TYPE is {}, but must be FS or SS; write it as SS with the LAG between the two starts",
                             table.place(row), type->text(row));
        const int first = task_in(from), ends = kind == "SS" ? 0 : tasks[first].duration;
        links.push_back({first, task_in(to), ends + whole_number(table, lag, row, 0, -ends)});
    }
    return links;
}

std::vector<planning::Quantity> quantities_in(const Table& tasks) {
    std::vector<planning::Quantity> found;
    for (const Column& column : tasks.columns) {
        if (!column.codes.empty() || std::ranges::count(words(planning::not_quantities), upper_case(column.name)) > 0)
            continue;
        planning::Quantity& quantity = found.emplace_back(planning::Quantity{column.name, {}});
        for (std::size_t row = 0; row < tasks.rows; ++row)
            quantity.amounts.push_back(is_absent(column[row]) ? 0 : column[row]);
    }
    return found;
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
void warn_of_earlier_plan(const Table& tasks, const GivenTasks& given, double period_days, Warnings& warnings) {
    const Column *periods = tasks.find("START"), *days = tasks.find("START_DAY");
    std::size_t done = 0, elsewhere = 0;
    for (std::size_t row = 0; periods != nullptr && days != nullptr && row < tasks.rows; ++row) {
        const double late = (*days)[row] / period_days + 1 - (*periods)[row];  // in periods
        if (is_absent(late) || (*periods)[row] == 1) continue;
        ++done;
        if (late < -1e-6 || late > given.programme.tasks[row].duration + 1e-6) ++elsewhere;
    }
    if (2 * elsewhere > done) {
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

}  // namespace

PlanRules plan_rules(const Job& job) {
    const Setting& given = job["plan"];
    PlanRules rules{.periods = given["periods"].whole()};
    if (given["period"].text == "quarter") rules.periods_a_year = 4;
    if (given["period"].text == "month") rules.periods_a_year = 12;
    const auto numbers_in = [](const Setting& side) {
        return side.kind == Setting::Kind::number ? std::vector{side.number()} : side.numbers();
    };
    for (const Setting& limit : given["limits"].items)
        rules.limits.push_back({limit.key, numbers_in(limit["min"]), numbers_in(limit["max"]), limit["per"].text});
    return rules;
}

void check_plan_section(const Job& job) {
    const Setting& given = job.settings.need("plan", "this command");
    const OperationsReader operations(job, "plan");
    operations.start();
    operations.discount_rate();
    job.locating([&] { planning::validate(plan_rules(job)); });
    if (!given["tasks"]) {
        if (given["links"]) given["links"].fail("give tasks too");
        operations.read();
        return;
    }
    for (const std::string_view key : words(
             "heading_metres_per_day heading_length stope_tonnes_per_day backfill direction order neighbour_distance"))
        if (given[key]) given[key].fail("this is for tasks that are made from a design; remove it, or plan.tasks");
}

GivenTasks tasks_from_tables(const Job& job, const Table& tasks, const Table& links, Warnings& warnings) {
    warn_of_near_misses(tasks, "DURATION EARLIEST LATEST MANDATORY", warnings);
    for (const Column& column : tasks.columns)
        if (const std::string name = upper_case(column.name);
            name.starts_with("PRED") || name.starts_with("SUCC") || name.starts_with("DEPEND"))
            warnings.push_back(
                fmt::format("{}: {} is not read as links; list those in plan.links", tasks.source, column.name));
    warn_of_near_misses(links, "TYPE LAG", warnings);
    const PlanRules rules = plan_rules(job);
    for (const PeriodLimit& limit : rules.limits)
        for (const std::string& name : {limit.quantity, limit.per})
            if (tasks.find(name) != nullptr) tasks.numbers(name);  // which says where a limited column holds text
    std::vector<planning::Task> own_tasks = tasks_in(tasks);
    GivenTasks given{{}, quantities_in(tasks), starts_in(tasks, rules.periods)};
    planning::Programme& programme = given.programme;
    programme = job.locating(
        [&] { return programme_under(rules, OperationsReader(job, "plan").discount_rate(), given.quantities); });
    programme.tasks = std::move(own_tasks);
    programme.links = links_in(links, tasks, programme.tasks);
    if (const Column* names = tasks.find("NAME"))
        for (int n = 0; n < programme.size(); ++n)
            if (names->has_text(n)) programme.tasks[n].name += " (" + names->text(n) + ")";
    warn_of_earlier_plan(tasks, given, rules.period_days(), warnings);
    return given;
}

}  // namespace stopewright
