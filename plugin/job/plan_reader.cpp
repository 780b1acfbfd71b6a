#include "plugin/job/plan_reader.h"

#include <unordered_map>

#include "core/foundation/base/text.h"
#include "plugin/job/sequence_reader.h"

namespace stopewright {
namespace {

constexpr std::string_view not_quantities =
    "ID DURATION EARLIEST LATEST MANDATORY START END STOPE HEADING FROM_CHAINAGE TO_CHAINAGE";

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

std::vector<plan::Task> tasks_in(const Table& table) {
    const Column &id = table.column("ID"), &value = table.numbers("VALUE");
    const Column *duration = table.find("DURATION"), *earliest = table.find("EARLIEST"), *latest = table.find("LATEST"),
                 *mandatory = table.find("MANDATORY");
    std::vector<plan::Task> tasks;
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (id.text(row).empty()) throw InputError("{}: ID is empty; correct or remove the row", table.place(row));
        if (const std::string name = lower_case(id.text(row));
            std::ranges::count(words("total totals sum subtotal"), name) > 0 || name == "grand total")
            throw InputError("{}: {} would be planned as a task; remove the row", table.place(row), id.text(row));
        if (is_absent(value[row]))
            throw InputError("{}: VALUE is empty; write 0 if the task has none", table.place(row));
        const plan::Task& task = tasks.emplace_back(
            plan::Task{id.text(row), value[row], whole_number(table, duration, row, 1, 1),
                       whole_number(table, earliest, row, 1, 1) - 1,
                       whole_number(table, latest, row, plan::never, 1) - 1, is_set(table, mandatory, row)});
        if (task.earliest > task.latest) throw InputError("{}: EARLIEST is after LATEST; swap them", table.place(row));
    }
    return tasks;
}

std::vector<plan::Link> links_in(const Table& table, const Table& of_tasks, const std::vector<plan::Task>& tasks) {
    std::unordered_map<std::string, int> numbers;
    for (int n = 0; n < std::ssize(tasks); ++n)
        if (!numbers.emplace(tasks[n].name, n).second)
            throw InputError("{}: ID {} is listed twice; keep one row for each task", of_tasks.place(n), tasks[n].name);
    std::vector<plan::Link> links;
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

std::vector<double> by_period(const Setting& given, int periods) {
    if (given.kind == Setting::Kind::number) return std::vector(periods, given.number());
    if (std::ssize(given.items) != periods)
        given.fail("this lists {} numbers, but there are {} periods; give one for each, or one for all",
                   given.items.size(), periods);
    return given.numbers();
}

std::vector<double> amounts_of(const Table& tasks, const Setting& given, const std::string& name, double sign) {
    std::vector<std::string> names;
    for (const Column* column : quantities_of(tasks)) names.push_back(column->name);
    if (tasks.find(name) == nullptr || std::ranges::count(words(not_quantities), upper_case(name)) > 0)
        given.fail("the tasks have no quantity {}; they have {}", name, joined(names));
    const Column& column = tasks.numbers(name);
    std::vector<double> amounts;
    for (std::size_t row = 0; row < tasks.rows; ++row)
        amounts.push_back(is_absent(column[row]) ? 0 : sign * column[row]);
    return amounts;
}

std::vector<plan::Limit> limits_in(const Setting& given, const Table& tasks, int periods) {
    std::vector<plan::Limit> limits;
    for (const Setting& own : given.items) {
        for (const auto& [key, sign] : {std::pair("max", 1.0), std::pair("min", -1.0)}) {
            if (!own[key]) continue;
            plan::Limit limit{
                own.key + "." + key, amounts_of(tasks, own, own.key, sign), {}, {}, by_period(own[key], periods)};
            for (double& most : limit.most) most *= sign;
            if (own["per"]) {
                limit.base = amounts_of(tasks, own["per"], own["per"].text, -1);
                limit.factor = std::exchange(limit.most, std::vector<double>(periods));
            }
            limits.push_back(std::move(limit));
        }
    }
    return limits;
}

}  // namespace

int periods_a_year(const Setting& plan) {
    return plan["period"].text == "year" ? 1 : plan["period"].text == "quarter" ? 4 : 12;
}

plan::MineRules mine_rules(const Job& job) {
    using Order = plan::MineRules::Order;
    const Setting &given = job["plan"], &fill = given["backfill"];
    plan::MineRules rules;
    rules.period_days = 365.25 / periods_a_year(given);
    if (job["access"]) rules.metres_per_day = given.need("heading_metres_per_day", "planning the development").number();
    given["heading_length"].read_into(rules.heading_length);
    rules.tonnes_per_day = given.need("stope_tonnes_per_day", "planning stopes").number();
    rules.is_filled = !!fill;
    fill["volume_per_day"].read_into(rules.filled_per_day);
    fill["cost_per_volume"].read_into(rules.fill_cost);
    fill["cure_days"].read_into(rules.cure_days);
    rules.is_bottom_up = given["direction"].text == "bottom_up";
    if (given["order"].text == "retreat") rules.order = Order::retreat;
    if (given["order"].text == "primary_secondary") rules.order = Order::primary_secondary;
    if (given["order"] && !fill)
        given["order"].fail("neighbours only wait for each other's fill; give plan.backfill, or remove this");
    given["neighbour_distance"].read_into(rules.neighbour_distance);
    return rules;
}

std::vector<const Column*> quantities_of(const Table& tasks) {
    std::vector<const Column*> found;
    for (const Column& column : tasks.columns)
        if (column.codes.empty() && std::ranges::count(words(not_quantities), upper_case(column.name)) == 0)
            found.push_back(&column);
    return found;
}

void check_plan_section(const Job& job) {
    const Setting& given = job.settings.need("plan", "this command");
    date_of(given["start"]);
    for (const Setting& limit : given["limits"].items) {
        if (!limit["min"] && !limit["max"]) limit.fail("give min, max or both");
        const int periods = given["periods"].whole();
        const std::vector<double> least =
                                      limit["min"] ? by_period(limit["min"], periods) : std::vector(periods, -infinity),
                                  most =
                                      limit["max"] ? by_period(limit["max"], periods) : std::vector(periods, infinity);
        for (int n = 0; n < periods; ++n)
            if (least[n] > most[n]) limit.fail("min is above max in period {}; swap them", n + 1);
    }
    if (!given["tasks"]) {
        if (given["links"]) given["links"].fail("give tasks too");
        mine_rules(job);
        return;
    }
    for (const std::string_view key : words(
             "heading_metres_per_day heading_length stope_tonnes_per_day backfill direction order neighbour_distance"))
        if (given[key]) given[key].fail("this is for tasks that are made from a design; remove it, or plan.tasks");
}

plan::Programme programme_of(const Job& job, const Table& tasks, const Table& links, Warnings& warnings) {
    const Setting& given = job["plan"];
    warn_of_near_misses(tasks, "DURATION EARLIEST LATEST MANDATORY", warnings);
    for (const Column& column : tasks.columns)
        if (const std::string name = upper_case(column.name);
            name.starts_with("PRED") || name.starts_with("SUCC") || name.starts_with("DEPEND"))
            warnings.push_back(
                fmt::format("{}: {} is not read as links; list those in plan.links", tasks.source, column.name));
    warn_of_near_misses(links, "TYPE LAG", warnings);
    plan::Programme programme{given["periods"].whole(),
                              std::pow(1 + given["discount_rate"].number(), -1.0 / periods_a_year(given)),
                              tasks_in(tasks),
                              {},
                              limits_in(given["limits"], tasks, given["periods"].whole())};
    programme.links = links_in(links, tasks, programme.tasks);
    if (const Column* names = tasks.find("NAME"))
        for (int n = 0; n < programme.size(); ++n)
            if (names->has_text(n)) programme.tasks[n].name += " (" + names->text(n) + ")";
    return programme;
}

}  // namespace stopewright
