#include "core/foundation/base/text.h"
#include "exporters/output_folder.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/job/plan_reader.h"
#include "plugin/planning/planning.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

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

}  // namespace

void plan_command(const JobRequest& request) {
    Job job = read_job(request.job, request.overrides,
                       request.solids.empty() ? StopesSection::needed : StopesSection::optional);
    check_plan_section(job);
    if (job["plan"]["tasks"] && !request.solids.empty())
        job["plan"]["tasks"].fail("the stopes come from --solids; remove one of the two");
    OutputFolder folder(request.output);
    if (job["plan"]["tasks"]) {
        const StopOnInterrupt guard;
        const TableResults results = plan_tables(job, true);
        write_results(folder.staging(), results, output_options(job));
        const std::vector<std::string> files = folder.commit(results.input_paths());
        say_plan(results.schedule);
        return say_files(request.output, files);
    }
    Study study(std::move(job));
    study.introduce();
    const StopOnInterrupt guard;
    Results results = request.solids.empty() ? study.solve(study.method(), "plan")
                                             : study.evaluate("plan", request.solids, request.skips_open);
    add_plan(study.job(), results, true);
    warn(study.write(folder.staging(), results));
    const std::vector<std::string> files = folder.commit(study.input_paths());
    say_outcome(results);
    say_plan(*results.schedule);
    say_files(request.output, files);
    refuse_own_faults(results);
}

}  // namespace stopewright
