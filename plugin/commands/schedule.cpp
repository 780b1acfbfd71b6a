// The commands `sequence` and `plan`.
#include "core/foundation/base/text.h"
#include "exporters/output_folder.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/scheduler.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

void say_sequence(const Schedule& result) {
    const std::vector<double>& ends = result.tables[0].column("END").numbers;
    say_table({{"Stopes in order", grouped(ends.size())},
               {"Days", grouped(ends.empty() ? 0 : std::ranges::max(ends))},
               {"NPV", grouped(result.npv)},
               {"Bound on NPV", grouped(result.bound)},
               {"Greedy NPV", result.greedy_npv ? grouped(*result.greedy_npv) : "not feasible"}});
    if (!result.left_out.empty())
        say("Left out, since they do not pay for their own access: " + joined(result.left_out));
}

void say_plan(const Schedule& result) {
    const PlanFigures figures = result.plan.value_or(PlanFigures{});
    double last = 0;
    for (const double end : result.tables[0].column("END").numbers) last = std::fmax(last, end);
    say_table({{"Tasks done", fmt::format("{} of {}", grouped(figures.done), grouped(figures.tasks))},
               {"Last period", grouped(last)},
               {"NPV", grouped(result.npv)},
               {"Bound on NPV", grouped(result.bound)},
               {"Gap", fmt::format("{:.2f} %", 100 * result.gap())}});
    if (!figures.has_linear_bound)
        say("Time ran out before the bound had settled, so it and the prices in limits.csv are rough.");
    if (!result.left_out.empty())
        say(fmt::format(
            "The plan leaves out {} stopes, which have PERIOD 0; the figures of the design still count them.",
            grouped(result.left_out.size())));
}

void schedule_and_write(const JobRequest& request, const Scheduler& scheduler, void (*say_schedule)(const Schedule&)) {
    const bool has_solids = !request.solids.empty();
    Job job = read_job(request.job, request.overrides, has_solids ? StopesSection::optional : StopesSection::needed);
    scheduler.check(job, has_solids);
    OutputFolder folder(request.output);
    if (scheduler.table_in(job)) {
        const StopOnInterrupt guard;
        const TableResults results = scheduler.of_table(job);
        write_results(folder.staging(), results, output_options(job));
        const std::vector<std::string> files = folder.commit(results.input_paths());
        say_schedule(results.schedule);
        return say_files(request.output, files);
    }
    Study study(std::move(job));
    study.introduce();
    const StopOnInterrupt guard;
    Results results = has_solids ? study.evaluate(scheduler.command, {request.solids}, request.skips_open)
                                 : study.solve(study.method(), scheduler.command);
    scheduler.add_to(study.job(), results);
    warn(study.write(folder.staging(), results));
    const std::vector<std::string> files = folder.commit(study.input_paths());
    say_outcome(results);
    say_schedule(*results.schedule);
    say_files(request.output, files);
    refuse_own_faults(results);
}

}  // namespace

void sequence_command(const JobRequest& request) { schedule_and_write(request, sequencer, say_sequence); }
void plan_command(const JobRequest& request) { schedule_and_write(request, planner, say_plan); }

}  // namespace stopewright
