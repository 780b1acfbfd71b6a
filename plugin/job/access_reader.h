#pragma once

#include "plugin/job/job.h"
#include "stopewright/access.h"

namespace stopewright {

// The job's `access` section, validated; none if it has none. The files that it names are added to `files`.
std::optional<Access> read_access(const Job& job, std::vector<Path>& files, Warnings& warnings);

}  // namespace stopewright
