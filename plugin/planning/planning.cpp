#include "plugin/planning/planning.h"

#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "importers/tables/list_file.h"
#include "plugin/job/operations_reader.h"
#include "plugin/job/plan_reader.h"
#include "plugin/planning/plan_tables.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

Control control_of_plan(const Job& job) {
    Control control = control_of(job);
    control.gap = job["plan"]["gap"].number();
    return control;
}

// All but the table of tasks, which goes first.
ScheduleReport report_of(const Job& job, const planning::Programme& programme, const planning::Planned& planned,
                         std::span<const planning::Quantity> quantities, std::string bound_covers) {
    PlanFigures figures{.tasks = programme.tasks.size(),
                        .bound_seconds = planned.bound_seconds,
                        .has_linear_bound = planned.has_linear_bound,
                        .bound_covers = std::move(bound_covers),
                        .binding = binding_limits(programme, planned.starts,
                                                  planned.has_linear_bound ? planned.prices : std::vector<double>())};
    for (int n = 0; n < programme.size(); ++n) {
        if (planned.starts[n] == planning::never) continue;
        ++figures.done;
        figures.cash += programme.tasks[n].value;
    }
    const Table periods = period_table(programme, planned.starts, quantities, plan_rules(job).periods_a_year,
                                       OperationsReader(job, "plan").start());
    return {.solver = "plan",
            .npv = planned.npv,
            .bound = planned.bound,
            .seconds = planned.seconds,
            .greedy_npv = {},
            .stop_reason = planned.stop_reason,
            .left_out = {},
            .tables = {periods, limit_table(programme, planned)},
            .plan = std::move(figures)};
}

std::string plans_of_a_design(const Operations& operations) {
    return fmt::format("these stopes and this development, in every order of mining that keeps the job's rules{}",
                       operations.order == Operations::Order::best ? "" : ", plan.order among them");
}

// A stope that is left out has 0 for both.
void add_order_and_period(Table& stopes, const Network& network, const planning::MinePlan& plan) {
    std::vector<std::size_t> mined;
    for (std::size_t task = 0; task < plan.activities.size(); ++task) {
        const Activity::Kind kind = network.activities[plan.activities[task]].kind;
        const bool is_ore = kind == Activity::Kind::stope || kind == Activity::Kind::drive_in_ore;
        if (is_ore && plan.planned.starts[task] != planning::never) mined.push_back(task);
    }
    std::ranges::stable_sort(
        mined, {}, [&](std::size_t task) { return std::pair(plan.planned.starts[task], plan.start_days[task]); });
    std::vector<double> order(stopes.rows), periods(stopes.rows);
    for (double turn = 0; const std::size_t task : mined) {
        const int stope = network.activities[plan.activities[task]].stope;
        order[stope] = ++turn;
        periods[stope] = plan.planned.starts[task] + 1;
    }
    add_order_and_period(stopes, std::move(order), std::move(periods));
}

std::ptrdiff_t count_of(const Schedule& schedule, Activity::Kind kind) {
    return std::ranges::count_if(schedule.work, [&](const ScheduledWork& work) { return work.activity.kind == kind; });
}

// Such a limit is on tonnes times grade, which is seldom what was meant.
void warn_of_grades_without_per(const Job& job, const Network& network, Warnings& warnings) {
    for (const planning::Quantity& quantity : planning::quantities_of(network))
        for (const Setting& limit : job["plan"]["limits"].items)
            if (quantity.is_graded && same_letters(limit.key, quantity.name) && !limit["per"])
                warnings.push_back(
                    fmt::format("{}: {} limits tonnes times grade; for the head grade, add per: ORE_TONNES",
                                limit.place, limit.path));
}

}  // namespace

void add_plan(const Job& job, Results& results) {
    std::optional<SolverRun> run(std::in_place, job, "plan", control_of_plan(job));
    Warnings warnings;
    const Network network = OperationsReader(job, "plan").network_for(results.design, warnings);
    warn_of_grades_without_per(job, network, warnings);
    job.warn(results.warnings, std::exchange(warnings, {}));
    const planning::MinePlan plan =
        job.locating([&] { return planning::plan_mine(network, plan_rules(job), run->watch); });
    run.reset();

    if (!plan.planned.impossible.empty()) warnings.push_back(plan.planned.impossible);
    const auto unfilled =
        count_of(plan.schedule, Activity::Kind::stope) - count_of(plan.schedule, Activity::Kind::fill);
    if (network.operations.backfill && unfilled > 0)
        warnings.push_back(
            fmt::format("{} stopes are mined, and not filled within the plan's periods and limits", unfilled));
    job.warn(results.warnings, warnings);

    ScheduleReport report =
        report_of(job, plan.programme, plan.planned, plan.quantities, plans_of_a_design(network.operations));
    report.tables.insert(report.tables.begin(), task_table(network, plan));
    report.tables.push_back(link_table(plan.programme));
    for (const int stope : plan.schedule.left_out) report.left_out.push_back(results.design.stopes[stope].name);
    report.faults = plan.schedule.faults;
    add_order_and_period(results.table, network, plan);
    results.take(std::move(report));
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
    const Table tasks = read(given["tasks"], {"ID", "VALUE"}, 1), links = read(given["links"], {"FROM", "TO"}, 2);
    if (tasks.rows == 0) given["tasks"].fail("it lists no tasks; check the file");
    if (given["links"] && links.rows == 0) results.warnings.push_back(links.source + ": it lists no links");
    if (!job.is_quiet) warn(results.warnings);
    Warnings on_columns;
    const GivenTasks own = tasks_from_tables(job, tasks, links, on_columns);
    job.warn(results.warnings, on_columns);

    std::optional<SolverRun> run(std::in_place, job, "plan", control_of_plan(job));
    const planning::Planned planned =
        job.locating([&] { return planning::best_plan(own.programme, run->watch, own.starts); });
    run.reset();
    if (!planned.impossible.empty()) job.warn(results.warnings, {planned.impossible});
    results.schedule =
        report_of(job, own.programme, planned, own.quantities, "these tasks, in every order that keeps these links");
    results.schedule.tables.insert(results.schedule.tables.begin(),
                                   with_starts(tasks, own.programme, planned.starts, plan_rules(job).period_days()));
    return results;
}

}  // namespace stopewright
