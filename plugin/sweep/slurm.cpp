#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "plugin/sweep/scenarios.h"

namespace stopewright {
namespace {

std::string for_shell(const std::string& word) { return "'" + replaced(word, "'", "'\\''") + "'"; }

}  // namespace

void write_slurm_scripts(const Path& folder, const Path& job, const Path& output,
                         const std::vector<std::string>& overrides, int shards, double memory_bytes) {
    std::string command = fmt::format(
        R"("${{STOPEWRIGHT:-stopewright}}" sweep {} -o {} --threads "${{SLURM_CPUS_PER_TASK:-1}}")",
        for_shell(to_text(std::filesystem::absolute(job))), for_shell(to_text(std::filesystem::absolute(output))));
    for (const std::string& change : overrides) command += " --set " + for_shell(change);
    const std::string start =
        fmt::format("#!/bin/sh\n#SBATCH --job-name=stopewright\n#SBATCH --cpus-per-task=2\n#SBATCH --mem={:.0f}M\n",
                    1.5 * memory_bytes / 1e6);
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
