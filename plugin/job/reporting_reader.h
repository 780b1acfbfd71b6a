#pragma once

#include "plugin/job/job.h"
#include "stopewright/problem.h"

namespace stopewright {

// Which of the job's fields are grades and which are categories. Any that is only taken for a category is said.
Reporting read_reporting(const Job& job, const Table& model, Warnings& warnings);

}  // namespace stopewright
