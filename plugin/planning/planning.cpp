#include "plugin/planning/planning.h"

#include <numeric>

#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/methods/plan/plan.h"
#include "importers/tables/list_file.h"
#include "plugin/console.h"
#include "plugin/job/plan_reader.h"
#include "plugin/job/sequence_reader.h"
#include "plugin/planning/task_tables.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

using plan::Planned;
using plan::Programme;

Table with_starts(Table tasks, const Programme& programme, const plan::Starts& starts) {
    std::erase_if(tasks.columns, [](const Column& column) {
        return same_letters(column.name, "START") || same_letters(column.name, "END");
    });
    std::vector<double> firsts, lasts;
    for (int n = 0; n < programme.size(); ++n) {
        firsts.push_back(starts[n] == plan::never ? absent : starts[n] + 1);
        lasts.push_back(firsts.back() + programme.tasks[n].duration - 1);
    }
    tasks.source = "tasks";
    tasks.columns.push_back(number_column("START", std::move(firsts)));
    tasks.columns.push_back(number_column("END", std::move(lasts)));
    return tasks;
}

std::vector<double> sums_of(const Column& quantity, const Programme& programme, const plan::Starts& starts) {
    std::vector<double> sums(programme.periods);
    for (int n = 0; n < programme.size(); ++n) {
        if (starts[n] == plan::never || is_absent(quantity[n])) continue;
        const int duration = programme.tasks[n].duration;
        for (double& sum : std::span(sums).subspan(starts[n], duration)) sum += quantity[n] / duration;
    }
    return sums;
}

// A month that is too short for the day has its last.
std::string first_day(std::chrono::year_month_day start, int months) {
    std::chrono::year_month_day date = start + std::chrono::months(months);
    if (!date.ok()) date = date.year() / date.month() / std::chrono::last;
    return iso_date(date);
}

Table period_table(const Setting& given, const TaskTables& tables, const Programme& programme,
                   const plan::Starts& starts) {
    const auto sums = [&](const std::string& name) { return sums_of(tables.tasks.column(name), programme, starts); };
    const std::vector<double> cash = sums("VALUE");
    TableBuilder table("periods", cash.size());
    table.add_all("PERIOD CASH DISCOUNTED", [&](std::size_t n) {
        return std::vector{static_cast<double>(n + 1), cash[n], cash[n] * std::pow(programme.discount, n)};
    });
    for (const Column* quantity : quantities_of(tables.tasks)) {
        const bool is_grade = std::ranges::count(tables.grades, quantity->name) > 0;
        const std::vector<double> own = sums(quantity->name), tonnes = is_grade ? sums("ORE_TONNES") : own;
        if (!same_letters(quantity->name, "VALUE"))
            table.add_grade(quantity->name, [&](std::size_t n) { return is_grade ? own[n] / tonnes[n] : own[n]; });
    }
    if (const auto start = date_of(given["start"]))
        table.add_text("START_DATE", [&](std::size_t n) {
            return first_day(*start, static_cast<int>(n) * 12 / periods_a_year(given));
        });
    return table.finish();
}

// A limit on a ratio is priced for a unit of the ratio, at the plan's own tonnes.
Table limit_table(const Programme& programme, const Planned& planned) {
    const std::vector<double> loads = programme.loads(planned.starts);
    std::vector<std::vector<double>> bases;
    for (const plan::Limit& limit : programme.limits)
        bases.push_back(limit.base.empty() ? limit.base
                                           : sums_of(number_column("", limit.base), programme, planned.starts));
    TableBuilder table("limits", loads.size());
    table.add_text("LIMIT", [&](std::size_t row) { return programme.limits[row / programme.periods].name; });
    table.add_all("PERIOD ALLOWED PLANNED PRICE", [&](std::size_t row) {
        const std::size_t period = row % programme.periods, number = row / programme.periods;
        const plan::Limit& limit = programme.limits[number];
        const double sign = limit.name.ends_with(".min") ? -1 : 1, ordinal = static_cast<double>(period + 1);
        if (limit.base.empty())
            return std::vector{ordinal, sign * limit.most[period], sign * loads[row] + 0.0, planned.prices[row]};
        const double per = -bases[number][period];
        return std::vector{ordinal, sign * limit.factor[period],
                           per == 0 ? absent : sign * (loads[row] / per + limit.factor[period]),
                           planned.prices[row] * per + 0.0};
    });
    return table.finish();
}

Schedule plan_of(const Job& job, const TaskTables& tables, Warnings& warnings) {
    Warnings own;
    const Programme programme = programme_of(job, tables.tasks, tables.links, own);
    job.warn(warnings, own);
    const Control control = control_of(job);
    Watch watch{job["plan"]["gap"].number(), control.time_limit, control.seed, control.cancel, {}, {}};
    std::optional<Progress> progress;
    if (!job.is_quiet) watch.on_progress = progress.emplace("plan", control.time_limit).listener();
    const Planned planned = job.locating([&] { return plan::best_plan(programme, watch); });

    progress.reset();
    if (!planned.impossible.empty()) job.warn(warnings, {planned.impossible});

    PlanFigures figures{programme.tasks.size(), 0, 0, planned.bound_seconds, planned.has_linear_bound};
    for (int n = 0; n < programme.size(); ++n) {
        if (planned.starts[n] == plan::never) continue;
        ++figures.done;
        figures.cash += programme.tasks[n].value;
    }
    return {.solver = "plan",
            .npv = planned.npv,
            .bound = planned.bound,
            .seconds = planned.seconds,
            .greedy_npv = {},
            .stop_reason = planned.stop_reason,
            .left_out = {},
            .tables = {with_starts(tables.tasks, programme, planned.starts),
                       period_table(job["plan"], tables, programme, planned.starts), limit_table(programme, planned)},
            .plan = figures};
}

// So that the host can colour and animate the stopes by them. A stope that is left out has 0 for both.
void add_order_and_period(Table& stopes, Schedule& schedule) {
    const Table& tasks = schedule.tables[0];
    const Column &kind = tasks.column("KIND"), &stope = tasks.column("STOPE"), &start = tasks.column("START");
    std::vector<double> order(stopes.rows), periods(stopes.rows);
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < tasks.rows; ++row) {
        if (kind.text(row) != "stope") continue;
        is_absent(start[row]) ? schedule.left_out.push_back(tasks.column("NAME").text(row)) : rows.push_back(row);
    }
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return start[row]; });
    for (std::size_t n = 0; n < rows.size(); ++n) {
        const auto number = static_cast<std::size_t>(stope[rows[n]]) - 1;
        std::tie(order[number], periods[number]) = std::pair(static_cast<double>(n + 1), start[rows[n]]);
    }
    stopes.columns.insert(stopes.columns.begin() + first_closing_column(stopes),
                          {number_column("ORDER", order), number_column("PERIOD", periods)});
}

// A stope's fill is the task after it.
std::size_t never_filled(const Table& tasks) {
    const Column &kind = tasks.column("KIND"), &start = tasks.column("START");
    std::size_t count = 0;
    for (std::size_t row = 1; row < tasks.rows; ++row)
        if (kind.text(row) == "fill" && is_absent(start[row]) && !is_absent(start[row - 1])) ++count;
    return count;
}

}  // namespace

void add_plan(const Job& job, Results& results) {
    const TaskTables tables = task_tables(job, results.design);
    Schedule schedule = plan_of(job, tables, results.warnings);
    schedule.tables.push_back(tables.links);
    add_order_and_period(results.table, schedule);
    if (const std::size_t count = never_filled(schedule.tables[0]); count > 0)
        job.warn(results.warnings,
                 {fmt::format("{} stopes are mined, and not filled within the plan's periods and limits", count)});
    results.solve_seconds += schedule.seconds;
    results.since_solve = {};
    results.schedule = std::move(schedule);
}

TableResults plan_tables(const Job& job) {
    const Setting& given = job["plan"];
    TableResults results{{}, {}, {job.record()}, to_json_text(job.settings)};
    const auto read = [&](const Setting& name, const std::vector<std::string>& needed, std::size_t identities) {
        if (!name) return Table{};
        const Path path = job.path_in(name);
        const TableHints hints{.decimal_mark = given["decimal_mark"].text[0],
                               .text = text_hints(given, job.settings),
                               .section = "plan",
                               .in_memory = job.table_for(name)};
        TableFile file = read_list(path, needed, identities, hints);
        for (const std::string& warning : file.warnings) results.warnings.push_back(file.table.source + ": " + warning);
        results.inputs.push_back({path, checksum(path, hints)});
        return std::move(file.table);
    };
    const TaskTables tables{read(given["tasks"], {"ID", "VALUE"}, 1), read(given["links"], {"FROM", "TO"}, 2)};
    if (tables.tasks.rows == 0) given["tasks"].fail("it lists no tasks; check the file");
    if (given["links"] && tables.links.rows == 0)
        results.warnings.push_back(tables.links.source + ": it lists no links");
    if (!job.is_quiet) warn(results.warnings);
    results.schedule = plan_of(job, tables, results.warnings);
    return results;
}

}  // namespace stopewright
