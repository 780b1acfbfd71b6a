#include "core/foundation/base/text.h"
#include "exporters/output_folder.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/scheduling.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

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
    Job job = read_job(request.job, request.overrides,
                       request.solids.empty() ? StopesSection::needed : StopesSection::optional);
    check_sequence_section(job);
    if (job["sequence"]["table"] && !request.solids.empty())
        job["sequence"]["table"].fail("the stopes come from --solids; remove one of the two");
    OutputFolder folder(request.output);
    if (job["sequence"]["table"]) {
        const StopOnInterrupt guard;
        const TableResults results = schedule_table(job, true);
        write_results(folder.staging(), results, output_options(job));
        const std::vector<std::string> files = folder.commit(results.input_paths());
        say_schedule(results.schedule);
        return say_files(request.output, files);
    }
    Study study(std::move(job));
    study.introduce();
    const StopOnInterrupt guard;
    Results results = request.solids.empty() ? study.solve(study.method(), "sequence")
                                             : study.evaluate("sequence", request.solids, request.skips_open);
    add_schedule(study.job(), results, true);
    warn(study.write(folder.staging(), results));
    const std::vector<std::string> files = folder.commit(study.input_paths());
    say_outcome(results);
    say_schedule(*results.schedule);
    say_files(request.output, files);
    refuse_own_faults(results);
}

}  // namespace stopewright
