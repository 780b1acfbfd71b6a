// The results that a command goes on from.
#pragma once

#include "plugin/drawing.h"
#include "plugin/job/job.h"

namespace stopewright {

struct EarlierResults {
    StoredDesign design;
    std::vector<InputRecord> files;  // that were read; they may be replaced, so they are not among a run's input paths
};

using Earlier = std::shared_ptr<const EarlierResults>;

Earlier read_earlier(const Drawing& results);

// The results that `revise.from` names. It refuses a job without that key.
Drawing earlier_named_by(const Job& job);

// The results that wrote this file of stopes, if they lie beside it and it still has just their solids; or else null.
Earlier results_that_wrote(const Drawing& solids);

// For a command that would leave other files than a design's in `output`.
void refuse_to_replace(const Drawing& results, const Path& output);

}  // namespace stopewright
