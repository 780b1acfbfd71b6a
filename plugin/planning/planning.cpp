#include "plugin/planning/planning.h"

#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "core/schedule/plan/earlier_plan.h"
#include "plugin/console.h"
#include "plugin/job/operations_reader.h"
#include "plugin/job/plan_reader.h"
#include "plugin/planning/plan_books.h"
#include "plugin/planning/plan_risk.h"
#include "plugin/planning/plan_tables.h"
#include "plugin/planning/timetables.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

Control control_of_plan(const Job& job) {
    Control control = control_of(job);
    control.gap = job["plan"]["gap"].number();
    return control;
}

// All but the table of tasks, which goes first.
ScheduleReport report_of(const planning::Programme& programme, const planning::Planned& planned,
                         std::span<const planning::Quantity> quantities, const Accounts& accounts,
                         std::string bound_covers, Timetable timetable) {
    if (programme.stockpile) bound_covers += ", with any use of the stockpile";
    if (!programme.life_costs.empty()) bound_covers += ", whenever the mine closes, before tax";
    PlanFigures figures{.tasks = programme.tasks.size(),
                        .bound_seconds = planned.bound_seconds,
                        .has_linear_bound = planned.has_linear_bound,
                        .bound_covers = std::move(bound_covers),
                        .binding = binding_limits(programme, planned.starts,
                                                  planned.has_linear_bound ? planned.prices : std::vector<double>())};
    for (int n = 0; n < programme.size(); ++n) {
        figures.value_of_tasks += programme.tasks[n].value;
        if (planned.starts[n] == planning::never) {
            figures.value_left_out += programme.tasks[n].value;
        } else {
            ++figures.done;
        }
    }
    figures.cash = accounts.total().total();
    const Table periods = period_table(programme, planned.starts, quantities, accounts, timetable.start);
    return {.solver = "plan",
            .npv = planned.npv,
            .bound = planned.bound,
            .seconds = planned.seconds,
            .greedy_npv = {},
            .stop_reason = planned.stop_reason,
            .left_out = {},
            .tables = {periods, limit_table(programme, planned)},
            .plan = std::move(figures),
            .timetable = std::move(timetable)};
}

void add_accounts(const Job& job, Accounts accounts, ScheduleReport& report) {
    std::ranges::move(account_tables(accounts), std::back_inserter(report.tables));
    report.accounts = std::move(accounts);
    report.has_finance = !!job["finance"];
}

PlanFigures::StopesMined stopes_mined_by(const Schedule& schedule, const Design& design) {
    PlanFigures::StopesMined mined;
    for (const ScheduledWork& work : schedule.work) {
        const Activity& activity = work.activity;
        if (activity.kind != Activity::Kind::heading) mined.tonnes += activity.ore_tonnes;
        if (activity.kind != Activity::Kind::stope) continue;
        const double share = design.ledger->layout.stopes[activity.stope].left.ore;
        mined.count += share > 0 ? 1 : 0;
        mined.volume += share * design.stopes[activity.stope].volume;
    }
    return mined;
}

void warn_of_unfilled_stopes(const Network& network, const planning::MinePlan& plan, Warnings& warnings) {
    const auto count_of = [&](Activity::Kind kind) {
        return std::ranges::count_if(plan.schedule.work, [&](const ScheduledWork& work) {
            return work.activity.kind == kind &&
                   network.operations.backfill_of(network.design.stopes[work.activity.stope]);
        });
    };
    const auto unfilled = count_of(Activity::Kind::stope) - count_of(Activity::Kind::fill);
    if (unfilled <= 0) return;
    const char* when = plan.programme.life_costs.empty()
                           ? "within the plan's periods and limits"
                           : "before the mine closes; the cost of their fill is charged all the same";
    warnings.push_back(
        fmt::format("{} {} mined, and not filled {}", unfilled, unfilled == 1 ? "stope is" : "stopes are", when));
}

// The values of a planner's own tasks show what unit the job's money is in.
void refuse_finance_in_other_units(const GivenTasks& given) {
    constexpr double least_in_whole_units = 1e6;
    double turnover = 0;
    for (const planning::Task& task : given.programme.tasks) turnover += std::abs(task.value);
    if (given.rules.finance && turnover > least_in_whole_units) refuse_sums_in_millions(*given.rules.finance);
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
        const bool is_void =
            is_ore && static_cast<std::size_t>(network.activities[plan.activities[task]].stope) >= stopes.rows;
        if (is_ore && !is_void && plan.planned.starts[task] != planning::never) mined.push_back(task);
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

EarlierSchedule for_revision(const Network& network, const planning::MinePlan& plan, int periods_a_year) {
    std::vector<ScheduledWork> work;
    std::vector<int> periods;
    for (std::size_t task = 0; task < plan.activities.size(); ++task) {
        if (plan.planned.starts[task] == planning::never) continue;
        const Activity& activity = network.activities[plan.activities[task]];
        work.push_back({activity, plan.start_days[task], plan.start_days[task] + activity.days});
        periods.push_back(plan.planned.starts[task]);
    }
    EarlierSchedule schedule = planning::as_earlier(network, work, periods, periods_a_year);
    schedule.fingerprint = plan.fingerprint;
    return schedule;
}

// In a plan that goes on from a date, a stope may have lost its turn to one that is already open or mined.
void warn_of_stopes_cut_off(const Network& network, Warnings& warnings) {
    std::vector<bool> is_barred;
    for (const Activity& activity : network.activities) is_barred.push_back(activity.is_barred);
    // Each activity is listed after those that it needs, and so are their relations.
    for (const Relation& relation : network.relations)
        if (relation.kind == Relation::Kind::needs && is_barred[relation.first]) is_barred[relation.second] = true;
    std::vector<const Activity*> stopes;
    double value = 0;
    for (std::size_t n = 0; n < is_barred.size(); ++n) {
        if (!is_barred[n] || network.activities[n].kind != Activity::Kind::stope) continue;
        value += stopes.emplace_back(&network.activities[n])->value;
    }
    if (stopes.empty()) return;
    warnings.push_back(fmt::format(
        "stopes that can no longer be mined, since the direction or their way in puts them before a stope that is open "
        "or mined already: {}, worth {}; the most valuable is {}",
        stopes.size(), grouped(value), (*std::ranges::max_element(stopes, {}, &Activity::value))->name));
}

// Such a limit is on tonnes times grade, which is seldom what was meant.
void warn_of_grades_without_per(const Job& job, std::span<const planning::Quantity> quantities, Warnings& warnings) {
    for (const planning::Quantity& quantity : quantities)
        for (const Setting& limit : job["plan"]["limits"].items)
            if (!quantity.weighted_by.empty() &&
                same_letters(name_without_unit(limit.key), name_without_unit(quantity.name)) && !limit["per"])
                warnings.push_back(fmt::format("{}: {} limits tonnes times grade; for the head grade, add per: {}",
                                               limit.place, limit.path, quantity.weighted_by));
}

}  // namespace

void add_plan(const Job& job, Results& results, const planning::PlanEffort& effort) {
    std::optional<SolverRun> run(std::in_place, job, "plan", control_of_plan(job));
    Warnings warnings;
    const Network network = OperationsReader(job, "plan").network_for(with_voids(results.design), warnings);
    const PlanRules rules = plan_rules_for(results.design, job);
    warn_of_grades_without_per(job, planning::quantities_of(network, rules.period_days()), warnings);
    if (!rules.stockpile) std::ranges::move(warnings_on_uncounted_stock(results.design), std::back_inserter(warnings));
    warn_of_stopes_cut_off(network, warnings);
    job.warn(results.warnings, std::exchange(warnings, {}));
    const planning::MinePlan plan =
        job.locating([&] { return planning::plan_mine(network, rules, run->watch, effort); });
    run.reset();

    if (!plan.planned.impossible.empty()) warnings.push_back(plan.planned.impossible);
    warn_of_unfilled_stopes(network, plan, warnings);
    Accounts accounts = accounts_of_design(network, plan, rules);
    std::ranges::move(warnings_on_books(plan.programme, accounts), std::back_inserter(warnings));
    job.warn(results.warnings, warnings);

    Timetable timetable = timetable_of(network, plan);
    timetable.start = OperationsReader(job, "plan").start_for(results.design);
    ScheduleReport report = report_of(plan.programme, plan.planned, plan.quantities, accounts,
                                      plans_of_a_design(network.operations), std::move(timetable));
    add_peak_stopes(report.tables[0], plan.schedule, rules.period_days());
    report.tables.insert(report.tables.begin(), task_table(network, plan));
    report.tables.push_back(link_table(plan.programme));
    for (const int stope : plan.schedule.left_out) report.left_out.push_back(network.design.stopes[stope].name);
    report.faults = plan.schedule.faults;
    report.for_revision = for_revision(network, plan, rules.periods_a_year);
    report.for_revision.carried = carried_forward(network, plan, accounts);
    report.ore = ore_of_plan(network, plan, rules);
    add_accounts(job, std::move(accounts), report);
    add_risk(network, plan, report);
    PlanFigures& figures = report.plan.value();
    figures.stopes_mined = stopes_mined_by(plan.schedule, network.design);
    if (plan.stability) {
        figures.stopes_moved = plan.stability->stopes_moved;
        figures.stability_cost = plan.stability->cost;
    }
    add_order_and_period(results.table, network, plan);
    results.take(std::move(report));
}

TableResults plan_tables(const Job& job) {
    TableResults results{{}, {}, {job.record()}, to_json_text(job.settings)};
    TaskList list = read_task_list(job, results.inputs);
    const std::string what_was_read =
        fmt::format("Read {} tasks and {} links of {} ({})", grouped(list.tasks.size()), grouped(list.links.size()),
                    to_text(results.inputs[1].path.filename()), list.format);
    job.warn(results.warnings, list.warnings);
    Warnings warnings;
    const GivenTasks given = given_tasks(job, std::move(list), warnings);
    warn_of_grades_without_per(job, given.quantities, warnings);
    job.locating([&] { refuse_finance_in_other_units(given); });
    if (!job.is_quiet) remark(fmt::format("{}: {}", what_was_read, given.basis));
    job.warn(results.warnings, warnings);

    std::optional<SolverRun> run(std::in_place, job, "plan", control_of_plan(job));
    const planning::Planned planned =
        job.locating([&] { return planning::best_plan(given.programme, run->watch, given.starts); });
    run.reset();
    if (!planned.impossible.empty()) job.warn(results.warnings, {planned.impossible});
    Accounts accounts = accounts_of(given.programme, planned.starts, given.quantities, given.rules,
                                    OperationsReader(job, "plan").discount_rate());
    job.warn(results.warnings, warnings_on_books(given.programme, accounts));

    Timetable timetable = timetable_of(given, planned.starts);
    timetable.start = given.start;
    const bool has_days = given.table.find("CALENDAR_DAYS") != nullptr;
    const std::string bound_covers =
        fmt::format("these tasks, in every order that keeps these links{}",
                    has_days ? ", with each task inside the fewest periods that its days need" : "");
    results.schedule =
        report_of(given.programme, planned, given.quantities, accounts, bound_covers, std::move(timetable));
    std::vector<Table>& tables = results.schedule.tables;
    tables.insert(tables.begin(), task_table(given, planned.starts));
    if (given.has_own_links) tables.push_back(link_table(given));
    if (given.rules.finance || given.rules.stockpile) add_accounts(job, std::move(accounts), results.schedule);
    return results;
}

}  // namespace stopewright
