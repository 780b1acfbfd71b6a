#include "plugin/revising/diff.h"

#include "exporters/output_folder.h"
#include "plugin/commands/commands.h"
#include "plugin/revising/changes_console.h"

namespace stopewright {

void diff_command(const Path& earlier, const Path& later, const JobRequest& request) {
    for (const Path& results : {earlier, later}) refuse_to_replace({results}, request.output);
    DiffRequest wanted{{earlier}, {later}};
    if (!request.job.empty()) {
        open_input(request.job);  // to refuse one that is not there
        wanted.job_folder = std::filesystem::absolute(request.job).parent_path();
    }
    OutputFolder folder(request.output);
    Diff diff = diff_of(wanted);
    diff.results.write(folder.staging(), diff.options);
    const std::vector<std::string> files = folder.commit(diff.results.input_paths());
    const DiffResults& found = diff.results.of_diff.value();
    warn(found.warnings);
    say_changes(found.changes);
    say_files(request.output, files);
}

}  // namespace stopewright
