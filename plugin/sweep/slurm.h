#pragma once

#include "plugin/commands/commands.h"
#include "plugin/sweep/scenarios.h"

namespace stopewright {

// One of several processes that share out a command's work.
struct Shard {
    std::size_t index = 0, count = 1;
};
Shard shard_of(const std::string& text);  // "2/5" is the index 1 of 5, and no text is all of the work

// The bytes to ask a cluster for, for one process. `measure_work` reads the model, so that what that takes is seen, and
// returns an estimate of the bytes for the work besides. `usual_bytes` are taken if the job cannot be read here.
double memory_to_request(double usual_bytes, const std::function<double()>& measure_work);
double memory_to_request(const Sweep& sweep);

// Writes a Slurm job array that runs `command` in shards, and a job that collects them, and says how to submit them.
// Each asks for `memory_bytes`. `design_flag` is the one that gives the request's earlier design, if it has one.
void write_slurm_scripts(const std::string& command, const JobRequest& request, const std::string& design_flag,
                         int shards, double memory_bytes);

}  // namespace stopewright
