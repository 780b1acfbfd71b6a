// Two folders of results side by side.
#pragma once

#include "plugin/carry_out.h"

namespace stopewright {

struct DiffRequest {
    Drawing earlier, later;
    Path job_folder{};  // that the later job's paths start from, if it has been moved

    // For a caller whose model was no file of that job's.
    std::vector<std::string> overrides{};
    std::map<std::string, std::shared_ptr<const Table>> tables{};
};

struct Diff {
    JobResults results;
    OutputOptions options;  // of the later job
};

// The later design's model is read if it can be found, for the views and to part the steps of the reserve. Prints
// nothing.
Diff diff_of(const DiffRequest& request);

}  // namespace stopewright
