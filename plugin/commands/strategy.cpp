#include "exporters/output_folder.h"
#include "plugin/commands/commands.h"
#include "plugin/schedule_console.h"
#include "plugin/strategy/best_case.h"
#include "plugin/strategy/hill_search.h"

namespace stopewright {

void strategy_command(const JobRequest& request, const SweepRequest& how) {
    const Job job = read_job(request.job, request.overrides);
    const strategy::Strategy wanted = strategy::strategy_of(job, {request.from});
    if (wanted.from.is_given() || job["revise"]) {
        const Drawing earlier = wanted.from.is_given() ? wanted.from : earlier_named_by(job);
        refuse_to_replace(earlier, request.output);
        read_earlier(earlier);  // so that results that cannot be read are one error, and not one for each case
    }
    const Shard shard = shard_of(how.shard);
    if (how.slurm_shards > 0) {
        constexpr double usual_bytes = 1.5e9;
        const double bytes =
            memory_to_request(usual_bytes, [&] { return strategy::CaseRunner(wanted, {}).memory_needed(); });
        return write_slurm_scripts("strategy", request, "--from", how.slurm_shards, bytes);
    }

    std::optional<OutputFolder> folder;  // shards share the folder, and each only adds its cases
    if (how.shard.empty()) folder.emplace(request.output);
    strategy::CaseRunner runner(wanted, request.output / "cases");
    runner.study().introduce();
    warn(wanted.warnings);
    const StopOnInterrupt guard;
    if (!folder) return strategy::run_shard(wanted, runner, shard);

    JobResults found = strategy::best_case_of(wanted, runner);
    warn(found.write(folder->staging(), output_options(job)));
    const std::vector<std::string> files = folder->commit(found.input_paths());
    const Results& results = found.of_design.value();
    say_outcome(results);
    say_schedule(results.schedule.value());
    say("");
    for (const std::string& finding : results.strategy.value().findings) say(finding);
    say_files(request.output, files);
    refuse_own_faults(results);
}

}  // namespace stopewright
