#pragma once

#include <set>

#include "core/design/design.h"
#include "importers/models/model_file.h"

namespace stopewright {

struct InputRecord {
    Path path;
    std::string checksum;
};

struct Schedule {
    std::string solver;
    double npv = 0, bound = 0, seconds = 0;
    std::optional<double> greedy_npv;
    StopReason stop_reason = StopReason::finished;
    std::vector<std::string> left_out;
    std::vector<Table> tables;
};

// All that one solve of one job leaves to be written.
struct Results {
    const ModelFile& source;
    const Site& site;
    const Economics& economics;
    std::string command, method;
    Design design;
    Warnings warnings;
    std::vector<InputRecord> inputs;
    std::string job_json;
    double read_seconds = 0, solve_seconds = 0;
    Stopwatch since_solve;
    std::optional<Schedule> schedule{};
};

struct OutputOptions {
    std::set<std::string> formats;  // as the job names them
    std::string crs;
};

// What the chosen formats cannot hold as it is.
Warnings format_warnings(const Results& results, const OutputOptions& options);

// Writes the chosen files, and last of all summary.json.
void write_results(const Path& folder, const Results& results, const OutputOptions& options);

// For a schedule of stopes that came as a table.
void write_schedule_alone(const Path& folder, const Schedule& schedule, const std::vector<InputRecord>& inputs,
                          const std::string& job_json, const OutputOptions& options);

std::string summary_json(const Results& results);
std::string summary_json(const Schedule& schedule, const std::vector<InputRecord>& inputs, const std::string& job_json);
void write_load_macros(const Path& folder, const OutputOptions& options);

// How good the answer is, and why the solver stopped, in a sentence.
std::string verdict(const Design& design);

}  // namespace stopewright
