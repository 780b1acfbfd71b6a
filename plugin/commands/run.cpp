#include <functional>

#include "exporters/output_folder.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

void run_and_write(const JobRequest& request, StopesSection stopes, const std::function<Results(Study&)>& work) {
    Job job = read_job(request.job, request.overrides, stopes);
    OutputFolder folder(request.output);  // first, so that a bad folder is found before the work is done
    Study study(std::move(job));
    study.introduce();
    const StopOnInterrupt guard;
    Results results = work(study);
    warn(study.write(folder.staging(), results));
    const std::vector<std::string> files = folder.commit(study.input_paths());
    say_outcome(results);
    say_files(request.output, files);
    refuse_own_faults(results);
}

}  // namespace

void run_command(const JobRequest& request) {
    run_and_write(request, StopesSection::needed, [](Study& study) { return study.solve(study.method(), "run"); });
}

void evaluate_command(const JobRequest& request) {
    run_and_write(request, StopesSection::optional, [&](Study& study) {
        return study.evaluate("evaluate", {request.solids}, request.skips_open, {request.design});
    });
}

}  // namespace stopewright
