#include "core/foundation/base/text.h"
#include "core/methods/sequence/solvers.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "exporters/tables/tables.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/job/sequence_reader.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

using namespace sequence;

Sequence solve(const Panel& panel, const std::string& solver, const Watch& watch) {
    if (solver == "greedy") return greedy(panel);
    if (solver == "annealing") return anneal(panel, watch);
    return solver == "pdm" ? decide_by_probability(panel, watch) : best_sequence(panel, watch);
}

void refuse_infeasible(const Panel& panel, const Sequence& found, const Setting& rules) {
    Simulator simulator(panel);
    simulator.play(found.order);
    const Simulator::Clock& end = simulator.clock();
    if (end.broken_rule == nullptr) return;
    rules[end.broken_rule].fail(
        "no feasible order {}: in the nearest, this rule blocks {}, and is broken by {:.1f} days in all; add "
        "sequence.lead_days or crews, or relax the rule",
        found.is_proved ? "exists" : "was found", panel.stopes[end.blocked_stope].name, end.score.excess);
}

Schedule schedule(const Job& job, const StopeList& list) {
    const Setting& given = job["sequence"];
    Watch watch = watch_of(job);
    Panel panel(list.stopes, sequence_rules(job, list.from_world));
    Schedule result;
    if (given["leave_out_unpaying"].flag())
        for (const sequence::Stope& stope : leave_out_unpaying(panel)) result.left_out.push_back(stope.name);
    Progress progress("sequence", watch.time_limit_s);
    watch.on_progress = [&](double value, std::optional<double> bound) { progress.update(value, bound); };
    const Sequence found = solve(panel, result.solver = given["solver"].text, watch);
    result.seconds = watch.clock.seconds();
    refuse_infeasible(panel, found, given["rules"]);
    result.npv = found.score.npv;
    result.bound = found.is_proved ? result.npv : std::max(result.npv, Relaxation(panel).bound(Simulator(panel)));
    result.stop_reason = result.bound == result.npv ? StopReason::optimal : watch.reason(StopReason::finished);
    if (const Score first = greedy(panel).score; first.excess == 0) result.greedy_npv = first.npv;
    result.tables = schedule_tables(panel, found.order, list.grade_names, calendar_of(given));
    return result;
}

// So that the host can colour and animate the stopes by them. A stope that is left out has 0.
void add_order_and_period(Table& stopes, const Table& schedule) {
    for (const char* name : {"ORDER", "PERIOD"}) {
        std::vector<double> numbers(stopes.rows);
        for (std::size_t row = 0; row < schedule.rows; ++row)
            numbers[static_cast<std::size_t>(schedule.column("STOPE")[row]) - 1] = schedule.column(name)[row];
        stopes.columns.push_back(number_column(name, numbers));
    }
}

void say_schedule(const Schedule& result) {
    const std::vector<double>& ends = result.tables[0].column("END").numbers;
    say_table({{"Stopes in order", grouped(ends.size())},
               {"Days", grouped(ends.empty() ? 0 : std::ranges::max(ends))},
               {"NPV", grouped(result.npv)},
               {"Bound on NPV", grouped(result.bound)},
               {"Greedy NPV", result.greedy_npv ? grouped(*result.greedy_npv) : "not feasible"}});
    if (!result.left_out.empty())
        say("Left out, since they do not pay for their own access: " + joined(result.left_out));
}

}  // namespace

void sequence_command(const JobRequest& request) {
    Job job = read_job(request.job, request.overrides);
    calendar_of(job.settings.need("sequence", "this command"));  // for their checks, before the long part
    sequence_rules(job, {});
    OutputFolder folder(request.output);
    if (job["sequence"]["table"]) {
        const Path table = job.path_in(job["sequence"]["table"]);
        const StopeList list = read_stope_table(job);
        const StopOnInterrupt guard;
        const Schedule result = schedule(job, list);
        write_schedule_alone(folder.staging(), result, {{job.file, checksum(job.file)}, {table, checksum(table)}},
                             to_json_text(job.settings), output_options(job));
        const std::vector<std::string> files = folder.commit({job.file, table});
        say_schedule(result);
        return say_files(request.output, files);
    }
    Study study(std::move(job));
    study.introduce();
    const StopOnInterrupt guard;
    Results results = study.solve(study.method(), "sequence");
    results.schedule = schedule(study.job(), stopes_of(results));
    results.solve_seconds += results.schedule->seconds;
    results.since_solve = {};
    add_order_and_period(results.design.table, results.schedule->tables[0]);
    warn(study.write(folder.staging(), results));
    const std::vector<std::string> files = folder.commit(study.input_paths());
    say_outcome(results);
    say_schedule(*results.schedule);
    say_files(request.output, files);
}

}  // namespace stopewright
