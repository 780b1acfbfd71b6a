#include "plugin/sweep/slurm.h"

#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "plugin/sweep/runner.h"

namespace stopewright {
namespace {

// Since the memory for the work is an estimate, and Slurm kills a job that passes it.
constexpr double memory_margin = 1.5;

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

Shard shard_of(const std::string& text) {
    if (text.empty()) return {};
    const auto parts = split(text, '/');
    const double index = to_number(parts[0]).value_or(0), count = to_number(parts.back()).value_or(0);
    if (parts.size() != 2 || index < 1 || index > count || count > 1e6 || index != std::floor(index) ||
        count != std::floor(count))
        throw InputError("--shard {}: write it as i/n, with i from 1 to n", text);
    return {static_cast<std::size_t>(index) - 1, static_cast<std::size_t>(count)};
}

double memory_to_request(double usual_bytes, const std::function<double()>& measure_work) {
    constexpr double spare_bytes = 300e6;  // for what does not grow with the model: schedulers, writers and GDAL
    try {
        const double scenarios = std::max(usual_bytes, measure_work());
        const double model = peak_resident_bytes();
        remark(
            fmt::format("--mem allows for {} MB, measured in reading the model, and {} MB for scenarios, with a margin",
                        grouped(model / 1e6), grouped(scenarios / 1e6)));
        return memory_margin * (model + scenarios) + spare_bytes;
    } catch (const BadInput& error) {  // the model may be on a disk that only the cluster's nodes see
        remark(fmt::format("warning: --mem allows nothing for the model, since the job cannot be read here: {}",
                           error.what()));
        return memory_margin * usual_bytes;
    }
}

// Scenarios share the budget, but one that needs more than all of it runs alone.
double memory_to_request(const Sweep& sweep) {
    if (sweep.is_of_table()) return memory_margin * sweep.memory_bytes;
    return memory_to_request(sweep.memory_bytes, [&] {
        ModelCache models(sweep);
        return largest_scenario_bytes(sweep, models);
    });
}

void write_slurm_scripts(const std::string& command, const JobRequest& request, const std::string& design_flag,
                         int shards, double memory_bytes) {
    const auto whole_path = [](const Path& path) { return for_shell(to_text(std::filesystem::absolute(path))); };
    std::string line =
        fmt::format(R"("${{STOPEWRIGHT:-stopewright}}" {} {} -o {} --threads "${{SLURM_CPUS_PER_TASK:-1}}")", command,
                    whole_path(request.job), whole_path(request.output));
    for (const std::string& change : request.overrides) line += " --set " + for_shell(change);
    if (const Path& design = request.from.empty() ? request.solids : request.from; !design.empty())
        line += fmt::format(" {} {}", design_flag, whole_path(design));
    OutputFolder output(request.output, false);
    const Path& folder = output.staging();
    const std::string start =
        fmt::format("#!/bin/sh\n#SBATCH --job-name=stopewright\n#SBATCH --cpus-per-task=2\n#SBATCH --mem={:.0f}M\n",
                    std::ceil(memory_bytes / 1e6));
    constexpr int highest_index = 1000;  // unless the cluster has raised MaxArraySize
    const std::string tasks = shards <= highest_index
                                  ? fmt::format("{} --shard \"$SLURM_ARRAY_TASK_ID/{}\"\n", line, shards)
                                  : fmt::format(
                                        "status=0\nfor shard in $(seq \"$SLURM_ARRAY_TASK_ID\" {0} {1}); do\n    {2} "
                                        "--shard \"$shard/{1}\" || status=$?\ndone\nexit $status\n",
                                        highest_index, shards, line);
    write_file(folder / "shards.sbatch",
               fmt::format("{}#SBATCH --array=1-{}\n{}", start, std::min(shards, highest_index), tasks));
    write_file(folder / "collect.sbatch", fmt::format("{}{} --collect\n", start, line));
    write_file(folder / "submit.sh",
               "#!/bin/sh\n# Submits the shards, and then the job that collects them. Arguments go to sbatch.\nset "
               "-e\ncd \"$(dirname \"$0\")\"\n"
               "array=$(sbatch --parsable \"$@\" shards.sbatch)\nsbatch --dependency=\"afterany:${array%%;*}\" \"$@\" "
               "collect.sbatch\n");
    say_files(request.output, output.commit({request.job}));
    say("Submit with: sh " + to_text(request.output / "submit.sh"));
}

}  // namespace stopewright
