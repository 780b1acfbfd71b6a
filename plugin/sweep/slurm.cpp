#include "plugin/sweep/slurm.h"

#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "plugin/sweep/runner.h"

namespace stopewright {
namespace {

std::string for_shell(const std::string& word) { return "'" + replaced(word, "'", "'\\''") + "'"; }

// The most memory that this process has held so far, which is what Slurm limits. Zero where the system does not say.
double peak_resident_bytes() {
    std::ifstream status("/proc/self/status");
    double kibibytes = 0;
    for (std::string word; status >> word;)
        if (word == "VmHWM:") status >> kibibytes;
    return 1024 * kibibytes;
}

}  // namespace

double memory_to_request(const Sweep& sweep) {
    constexpr double margin = 1.5;  // since the scenarios' share is an estimate, and Slurm kills a job that passes it
    constexpr double spare_bytes = 300e6;  // for what does not grow with the model: schedulers, writers and GDAL
    if (sweep.is_of_table()) return margin * sweep.memory_bytes;
    try {
        ModelCache models(sweep);
        // Scenarios share the budget, but one that needs more than all of it runs alone.
        const double scenarios = std::max(sweep.memory_bytes, largest_scenario_bytes(sweep, models));
        const double model = peak_resident_bytes();
        remark(
            fmt::format("--mem allows for {} MB, measured in reading the model, and {} MB for scenarios, with a margin",
                        grouped(model / 1e6), grouped(scenarios / 1e6)));
        return margin * (model + scenarios) + spare_bytes;
    } catch (const BadInput& error) {  // the model may be on a disk that only the cluster's nodes see
        remark(fmt::format("warning: --mem allows nothing for the model, since the job cannot be read here: {}",
                           error.what()));
        return margin * sweep.memory_bytes;
    }
}

void write_slurm_scripts(const Path& folder, const Path& job, const Path& output,
                         const std::vector<std::string>& overrides, const Path& fixed_design, int shards,
                         double memory_bytes) {
    std::string command = fmt::format(
        R"("${{STOPEWRIGHT:-stopewright}}" sweep {} -o {} --threads "${{SLURM_CPUS_PER_TASK:-1}}")",
        for_shell(to_text(std::filesystem::absolute(job))), for_shell(to_text(std::filesystem::absolute(output))));
    for (const std::string& change : overrides) command += " --set " + for_shell(change);
    if (!fixed_design.empty()) command += " --solids " + for_shell(to_text(std::filesystem::absolute(fixed_design)));
    const std::string start =
        fmt::format("#!/bin/sh\n#SBATCH --job-name=stopewright\n#SBATCH --cpus-per-task=2\n#SBATCH --mem={:.0f}M\n",
                    std::ceil(memory_bytes / 1e6));
    constexpr int highest_index = 1000;  // unless the cluster has raised MaxArraySize
    const std::string tasks = shards <= highest_index
                                  ? fmt::format("{} --shard \"$SLURM_ARRAY_TASK_ID/{}\"\n", command, shards)
                                  : fmt::format(
                                        "status=0\nfor shard in $(seq \"$SLURM_ARRAY_TASK_ID\" {0} {1}); do\n    {2} "
                                        "--shard \"$shard/{1}\" || status=$?\ndone\nexit $status\n",
                                        highest_index, shards, command);
    write_file(folder / "shards.sbatch",
               fmt::format("{}#SBATCH --array=1-{}\n{}", start, std::min(shards, highest_index), tasks));
    write_file(folder / "collect.sbatch", fmt::format("{}{} --collect\n", start, command));
    write_file(folder / "submit.sh",
               "#!/bin/sh\n# Submits the shards, and then the job that collects them. Arguments go to sbatch.\nset "
               "-e\ncd \"$(dirname \"$0\")\"\n"
               "array=$(sbatch --parsable \"$@\" shards.sbatch)\nsbatch --dependency=\"afterany:${array%%;*}\" \"$@\" "
               "collect.sbatch\n");
}

}  // namespace stopewright
