#include "plugin/scheduling.h"

#include "core/design/stope_table.h"
#include "core/methods/sequence/order.h"
#include "core/methods/sequence/workings.h"
#include "core/solve/without.h"
#include "plugin/console.h"
#include "plugin/job/sequence_reader.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

using sequence::Panel;

sequence::Solver solver_named(const std::string& name) {
    if (name == "greedy") return sequence::Solver::greedy;
    if (name == "annealing") return sequence::Solver::annealing;
    return name == "pdm" ? sequence::Solver::decision_making : sequence::Solver::best;
}

void refuse_infeasible(const Panel& panel, const sequence::Sequence& found, const Setting& rules) {
    sequence::Simulator simulator(panel);
    simulator.play(found.order);
    const sequence::Simulator::Clock& end = simulator.clock();
    if (end.broken_rule == nullptr) return;
    rules[end.broken_rule].fail(
        "no feasible order {}: in the nearest, this rule blocks {}, and is broken by {:.1f} days in all; add "
        "sequence.lead_days or crews, or relax the rule",
        found.is_proved ? "exists" : "was found", panel.stopes[end.blocked_stope].name, end.score.excess);
}

Schedule schedule_of(const Job& job, const Panel& panel, const std::vector<sequence::FeedField>& fields) {
    const Setting& given = job["sequence"];
    const Control control = control_of(job);
    Watch watch{control.gap, control.time_limit, control.seed, control.cancel, {}, {}};
    std::optional<Progress> progress;
    if (!job.is_quiet) watch.on_progress = progress.emplace("sequence", control.time_limit).listener();
    const sequence::Ordering order = order_stopes(panel, solver_named(given["solver"].text), watch);
    refuse_infeasible(panel, order.found, given["rules"]);
    return {.solver = given["solver"].text,
            .npv = order.found.score.npv,
            .bound = order.bound,
            .seconds = order.seconds,
            .greedy_npv = order.greedy_npv,
            .stop_reason = order.stop_reason,
            .left_out = {},
            .tables = schedule_tables(panel, order.found.order, fields, calendar_of(given))};
}

// Until all that are left pay, since those beside a stope that goes may change.
void drop_unpaying(Design& design, Panel& panel) {
    for (;;) {
        std::set<std::string> names;
        for (const sequence::Stope& stope : leave_out_unpaying(panel)) names.insert(stope.name);
        if (names.empty()) return;
        design = without(design, names);
        panel = Panel(stopes_of(design).stopes, panel.rules);
    }
}

Warnings keys_that_access_replaces(const Setting& given) {
    Warnings warnings;
    for (const char* key : {"development.cost_per_metre", "ore_passes", "leave_out_unpaying"})
        if (const Setting& own = given.at(key); own && !own.is_default)
            warnings.push_back(
                fmt::format("{}: sequence takes no notice of {}, since access settles that", own.place, own.path));
    return warnings;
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

// So that the host can colour and animate the stopes by them.
void add_order_and_period(Table& stopes, const Table& schedule) {
    for (const char* name : {"ORDER", "PERIOD"}) {
        std::vector<double> numbers(stopes.rows);
        for (std::size_t row = 0; row < schedule.rows; ++row)
            numbers[static_cast<std::size_t>(schedule.column("STOPE")[row]) - 1] = schedule.column(name)[row];
        stopes.columns.insert(stopes.columns.begin() + first_closing_column(stopes), number_column(name, numbers));
    }
}

}  // namespace

void check_sequence_section(const Job& job) {
    calendar_of(job.settings.need("sequence", "this command"));
    sequence_rules(job, {});
    if (job["access"] && job["sequence"]["table"])
        job["sequence"]["table"].fail(
            "a table has no solids for the access to reach; give them with --solids, or remove access");
}

void add_schedule(const Job& job, Results& results) {
    Design design = results.design;
    const StopeList list = stopes_of(design);
    std::optional<sequence::Workings> workings;
    if (design.development) {
        workings = sequence::workings_of(design, list.stopes, list.from_world, job["access"]["haulage_cost"].number());
        job.warn(results.warnings, keys_that_access_replaces(job["sequence"]));
    }
    Panel panel =
        job.locating([&] { return Panel(list.stopes, sequence_rules(job, list.from_world), std::move(workings)); });
    if (!design.development && job["sequence"]["leave_out_unpaying"].flag()) drop_unpaying(design, panel);
    Schedule schedule = schedule_of(job, panel, list.fields);

    if (const Table left_out = left_out_of(results.table, design); left_out.rows > 0) {
        for (std::size_t row = 0; row < left_out.rows; ++row)
            schedule.left_out.push_back(left_out.columns[0].text(row));
        schedule.tables.push_back(left_out);
        results.table = stope_table(design);
        results.design = std::move(design);
    }
    add_order_and_period(results.table, schedule.tables[0]);
    results.solve_seconds += schedule.seconds;
    results.since_solve = {};
    results.schedule = std::move(schedule);
}

TableResults schedule_table(const Job& job) {
    const Path table = job.path_in(job["sequence"]["table"]);
    Warnings warnings;
    const StopeList list = read_stope_table(job, warnings);
    if (!job.is_quiet) warn(warnings);
    Panel panel(list.stopes, sequence_rules(job, list.from_world));
    std::vector<std::string> left_out;
    if (job["sequence"]["leave_out_unpaying"].flag())
        for (const sequence::Stope& stope : leave_out_unpaying(panel)) left_out.push_back(stope.name);
    Schedule schedule = schedule_of(job, panel, list.fields);
    schedule.left_out = std::move(left_out);
    return {std::move(schedule),
            warnings,
            {job.record(), {table, checksum(table, {.in_memory = job.table_for(job["sequence"]["table"])})}},
            to_json_text(job.settings)};
}

}  // namespace stopewright
