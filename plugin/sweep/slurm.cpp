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
    write_file(
        folder / "shards.sbatch",
        fmt::format("{0}#SBATCH --array=1-{1}\n{2} --shard \"$SLURM_ARRAY_TASK_ID/{1}\"\n", start, shards, command));
    write_file(folder / "collect.sbatch", fmt::format("{}{} --collect\n", start, command));
    write_file(folder / "submit.sh",
               "#!/bin/sh\n# Submits the shards, and then the job that collects them. Arguments go to sbatch.\nset "
               "-e\ncd \"$(dirname \"$0\")\"\n"
               "array=$(sbatch --parsable \"$@\" shards.sbatch)\nsbatch --dependency=\"afterany:${array%%;*}\" \"$@\" "
               "collect.sbatch\n");
}

}  // namespace stopewright
