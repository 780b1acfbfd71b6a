#pragma once

#include "plugin/job/job.h"

namespace stopewright {

// Prices the model, sets the framework, and reads the files that say where mining is allowed.
// Those files are added to `files`.
Site read_site(const Job& job, const ModelFile& source, const Economics& economics, std::vector<Path>& files,
               Warnings& warnings);

}  // namespace stopewright
