// The files that a stored piece of work was made from, by which a later run knows whether it still stands.
#pragma once

#include <map>

#include "plugin/job/job.h"

namespace stopewright {

using StoredInputs =
    std::vector<std::pair<std::string, std::string>>;  // each path from the job's folder, and its checksum

std::string path_from_job(const Path& path, const Job& job);

// `inputs` start with the job file. That is left out, so that adding work to the job does not undo what is done.
StoredInputs stored_inputs(std::span<const InputRecord> inputs, const Job& job);

// Reads each file once, however many records name it.
class InputChecksums {
public:
    bool are_unchanged(const StoredInputs& inputs, const Job& job);  // throws InputError if one has gone

private:
    std::map<Path, std::string> known_;
};

}  // namespace stopewright
