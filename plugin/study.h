#pragma once

#include <memory>

#include "plugin/job/job.h"
#include "plugin/methods/methods.h"

namespace stopewright {

// A model as read, which several studies may share.
struct LoadedModel {
    ModelFile file;
    std::string checksum;
};
std::shared_ptr<const LoadedModel> load_model(const ModelOptions& options);

// The job's limits, with the clock started now.
Watch watch_of(const Job& job);

// One job with its inputs read and priced: what every command that solves starts from.
class Study {
public:
    explicit Study(Job job, std::shared_ptr<const LoadedModel> model = nullptr);

    const Job& job() const { return job_; }
    const Site& site() const { return site_; }
    const Method& method() const { return method_named(job_["stopes"]["method"].text); }
    std::vector<Path> input_paths() const;

    void add_inputs(const std::vector<Path>& files, const Warnings& warnings = {});
    void introduce() const;  // says how the model was read, and the warnings so far

    Watch watch() const { return watch_of(job_); }
    Results solve(const Method& method, const std::string& command, bool show_progress = true) const;
    Results evaluate(const Path& solids, const std::string& command);

    // Writes the job's formats. Returns the warnings that this adds to the results.
    Warnings write(const Path& folder, Results& results) const;

private:
    Results finish(Layout layout, const std::string& command, std::string method, double solve_seconds) const;

    Stopwatch clock_;
    Job job_;
    Economics economics_;
    std::shared_ptr<const LoadedModel> model_;
    Warnings warnings_;
    std::vector<Path> other_files_;
    Site site_;
    std::vector<InputRecord> inputs_;
    std::vector<const Column*> fields_;
    double read_seconds_ = 0;
};

}  // namespace stopewright
