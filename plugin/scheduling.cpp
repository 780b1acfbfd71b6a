#include "plugin/scheduling.h"

#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "core/schedule/plan/earlier_plan.h"
#include "core/schedule/sequence/earlier_order.h"
#include "core/schedule/work_entries.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/operations_reader.h"
#include "plugin/job/sequence_reader.h"
#include "plugin/planning/plan_books.h"
#include "plugin/planning/timetables.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

using sequencing::Panel;
using sequencing::StopeList;

sequencing::Rules panel_rules(const Job& job, const StopeList& list) {
    return sequencing::rules_of(OperationsReader(job, "sequence").read(), sequence_rules(job), list.from_world);
}

sequencing::Ordering order_of(const Job& job, const Panel& panel) {
    const SolverRun run(job, "sequence", control_of(job));
    return job.locating([&] { return feasible_order(panel, panel.rules.solver, run.watch); });
}

// The network is empty if the stopes came as a table.
ScheduleReport report_of(const Job& job, const Panel& panel, const StopeList& list, const sequencing::Ordering& order,
                         const Network& network) {
    sequencing::Calendar calendar = calendar_of(job);
    if (network.design.ledger) calendar.start = OperationsReader(job, "sequence").start_for(network.design);
    const std::vector<ScheduledWork> work = work_of(panel, order, network.design.development.get());
    Timetable timetable = timetable_of(network, work, list, calendar);
    timetable.start = calendar.start;
    std::optional<ScheduledOre> ore;
    const auto period_of = [&](const ScheduledWork& own) {
        return static_cast<int>(calendar.period_of(own.start_day));
    };
    if (network.design.ledger) ore = ore_scheduled_by(work, network, period_of, true);
    return {.solver = job["sequence"]["solver"].text,
            .npv = order.found.score.npv,
            .bound = order.bound,
            .seconds = order.seconds,
            .greedy_npv = order.greedy_npv,
            .stop_reason = order.stop_reason,
            .left_out = {},
            .tables = schedule_tables(panel, order.found.order, list.fields, calendar),
            .timetable = std::move(timetable),
            .replaced_defaults = OperationsReader(job, "sequence").replaced_defaults(),
            .for_revision = planning::as_earlier(network, work, {}, 0),
            .ore = std::move(ore)};
}

Warnings keys_that_access_replaces(const Setting& given) {
    Warnings warnings;
    for (const char* key : {"development.cost_per_metre", "ore_passes", "leave_out_unpaying"})
        if (const Setting& own = given.at(key); own && !own.is_default)
            warnings.push_back(
                fmt::format("{}: sequence takes no notice of {}, since access settles that", own.place, own.path));
    return warnings;
}

Warnings warnings_on_work_under_way(const Design& design) {
    const auto is_under_way = [](const PlacedStope& stope) {
        return stope.status == Stope::Status::under_way || (stope.is_mined() && stope.left.cure_days > 0.0) ||
               (stope.is_mined() && stope.left.fill > 0 && stope.left.fill < 1);
    };
    const auto count = std::ranges::count_if(with_voids(design).ledger->layout.stopes, is_under_way);
    if (count == 0) return {};
    return {fmt::format(
        "{} stopes are being mined, filled or cured. sequence takes a partly mined stope whole, and a mined one "
        "as cured; plan carries them over",
        count)};
}

// The rows of the stopes that `design` no longer has.
Table left_out_of(const Table& stopes, const Design& design) {
    std::set<std::string> kept;
    for (const Stope& stope : design.stopes) kept.insert(stope.name);
    Rows rows;
    for (std::uint32_t row = 0; row < stopes.rows; ++row)
        if (!kept.contains(stopes.column("NAME").text(row))) rows.push_back(row);
    Table table{"left_out", rows.size(), {}, {}};
    for (const char* name : {"NAME", "VALUE", "TONNES", "XCENTRE", "YCENTRE", "ZCENTRE"})
        table.columns.push_back(picked(stopes.column(name), rows));
    return table;
}

// A column of the schedule, in the order of the design's stopes.
std::vector<double> by_stope(const Design& design, const Table& schedule, std::string_view column) {
    std::map<double, double> by_number;
    for (std::size_t row = 0; row < schedule.rows; ++row)
        by_number[schedule.column("STOPE")[row]] = schedule.column(column)[row];
    std::vector<double> numbers;
    for (const Stope& stope : design.stopes) numbers.push_back(by_number.at(stope.number));
    return numbers;
}

}  // namespace

void check_sequence_section(const Job& job) {
    if (!job["sequence"])
        job.settings.fail(
            "sequence is missing, and this command needs it; if operations has the rates, `sequence: {{}}` is enough");
    calendar_of(job);
    panel_rules(job, {});
    if (job["access"] && job["sequence"]["table"])
        job["sequence"]["table"].fail(
            "a table has no solids for the access to reach; give them with --solids, or remove access");
}

void add_schedule(const Job& job, Results& results) {
    Design design = results.design;
    job.warn(results.warnings, warnings_on_work_under_way(design));
    job.warn(results.warnings, warnings_on_uncounted_stock(design));
    job.warn(results.warnings, warnings_on_unused_finance(job, "yearly capital closure tax",
                                                          "sequence follows one panel; plan counts them"));
    sequencing::Rules rules = panel_rules(job, sequencing::stopes_of(design));
    if (design.development) {
        job.warn(results.warnings, keys_that_access_replaces(job["sequence"]));
    } else if (job["sequence"]["leave_out_unpaying"].flag()) {
        design = without_unpaying(std::move(design), rules);
    }
    Warnings on_retreat;  // which only `plan` keeps where there is fill
    const Network network = OperationsReader(job, "sequence").network_for(design, on_retreat);
    const StopeList list = sequencing::stopes_of(design);
    const Panel panel = panel_of(network, list, std::move(rules));
    sequencing::Ordering order = order_of(job, panel);
    const History* history = design.ledger->layout.history.get();
    const double stability_cost = history != nullptr ? keep_earlier_order(panel, *history, order) : 0;
    ScheduleReport schedule = report_of(job, panel, list, order, network);
    schedule.faults = schedule_of(network, panel, order).faults;

    if (const Table left_out = left_out_of(results.table, design); left_out.rows > 0) {
        for (std::size_t row = 0; row < left_out.rows; ++row)
            schedule.left_out.push_back(left_out.columns[0].text(row));
        schedule.tables.push_back(left_out);
        results.table = stope_table(design);
        results.design = std::move(design);
    }
    if (stability_cost >= 0.5)
        results.design.notes.push_back(
            fmt::format("Keeping to the earlier order of mining costs {} of NPV, which its gap includes.",
                        grouped(stability_cost)));
    add_order_and_period(results.table, by_stope(results.design, schedule.tables[0], "ORDER"),
                         by_stope(results.design, schedule.tables[0], "PERIOD"));
    results.take(std::move(schedule));
}

TableResults schedule_table(const Job& job) {
    const Path table = job.path_in(job["sequence"]["table"]);
    Warnings warnings = warnings_on_unused_finance(job, "royalty sustaining_per_tonne yearly capital closure tax",
                                                   "the stopes come as a table, with their values");
    const StopeList list = read_stope_table(job, warnings);
    if (!job.is_quiet) warn(warnings);
    Panel panel(list.stopes, panel_rules(job, list));
    std::vector<std::string> left_out;
    if (job["sequence"]["leave_out_unpaying"].flag())
        for (const sequencing::Stope& stope : leave_out_unpaying(panel)) left_out.push_back(stope.name);
    const StopeList kept{panel.stopes, list.fields, list.from_world};
    ScheduleReport schedule = report_of(job, panel, kept, order_of(job, panel), Network());
    schedule.left_out = std::move(left_out);
    return {std::move(schedule),
            warnings,
            {job.record(), {table, checksum(table, {.in_memory = job.table_for(job["sequence"]["table"])})}},
            to_json_text(job.settings)};
}

}  // namespace stopewright
