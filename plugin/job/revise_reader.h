// The job's `revise` section, but for `from`.
#pragma once

#include "core/revise/revise.h"
#include "plugin/job/job.h"

namespace stopewright {

// Refuses what is at fault in the section by itself, so that it can be called before a large model is read.
void check_revise_section(const Job& job);

// Reads the solids and lines that it names, and adds their files to `files`. The job must have its site.
Revision read_revision(const Job& job, std::vector<Path>& files, Warnings& warnings);

}  // namespace stopewright
