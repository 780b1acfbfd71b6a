// What a design was made from, for telling what has changed since.
#pragma once

#include "plugin/job/job.h"

namespace stopewright {

// The files that a job's sections name, as they were read.
struct BasisFiles {
    std::string model_checksum;
    std::span<const InputRecord> of_stopes, of_access;
};

DesignBasis basis_of(const Job& job, const BasisFiles& files);

// The job with the prices and costs of an earlier one, which is given as summary.json has it: its economics, and the
// keys of `stopes` that change what a solid is worth. None if they are the job's own.
std::optional<Job> at_prices_of(const std::string& earlier_job_json, const Job& job);

}  // namespace stopewright
