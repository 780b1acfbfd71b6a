// The commands that carry out one job: run, evaluate, sequence and plan.
#include "exporters/output_folder.h"
#include "plugin/carry_out.h"
#include "plugin/commands/commands.h"
#include "plugin/schedule_console.h"

namespace stopewright {
namespace {

void carry_out_and_write(const std::string& command, const JobRequest& given) {
    const StopesSection stopes = given.solids.empty() ? StopesSection::needed : StopesSection::optional;
    std::optional<StopOnInterrupt> guard;
    const Request request{.command = command,
                          .job = read_job(given.job, given.overrides, stopes),
                          .scheduler = scheduler_of(command),
                          .solids = {given.solids},
                          .against = {given.design},
                          .skips_open = given.skips_open,
                          .from = {given.from},
                          .on_read = [&](const Study* study) {
                              if (study != nullptr) study->introduce();
                              guard.emplace();
                          }};
    check_request(request);
    OutputFolder folder(given.output);  // so that a bad folder is found before the work is done
    JobResults results = carry_out(request);
    warn(results.write(folder.staging(), output_options(request.job)));
    const std::vector<std::string> files = folder.commit(results.input_paths());
    if (results.of_design) say_outcome(*results.of_design);
    if (results.schedule() != nullptr) say_schedule(*results.schedule());
    say_files(given.output, files);
    if (results.of_design) refuse_own_faults(*results.of_design);
}

}  // namespace

void run_command(const JobRequest& request) { carry_out_and_write("run", request); }
void evaluate_command(const JobRequest& request) { carry_out_and_write("evaluate", request); }
void sequence_command(const JobRequest& request) { carry_out_and_write("sequence", request); }
void plan_command(const JobRequest& request) { carry_out_and_write("plan", request); }

}  // namespace stopewright
