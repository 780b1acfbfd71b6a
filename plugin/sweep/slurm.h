#pragma once

#include "plugin/sweep/scenarios.h"

namespace stopewright {

// The bytes to ask a cluster for, for one process of this sweep. It reads the model, to measure what that takes.
double memory_to_request(const Sweep& sweep);

// A Slurm job array that runs the sweep in shards, and a job that collects them. Each asks for `memory_bytes`.
void write_slurm_scripts(const Path& folder, const Path& job, const Path& output,
                         const std::vector<std::string>& overrides, const Path& fixed_design, int shards,
                         double memory_bytes);

}  // namespace stopewright
