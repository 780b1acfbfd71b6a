// Designs and plans the cases that the search asks for, unless they are stored already.
#pragma once

#include <deque>
#include <list>

#include "plugin/strategy/case_store.h"
#include "plugin/sweep/runner.h"

namespace stopewright::strategy {

struct TriedCase {
    Case of;
    Effort effort = Effort::rough;
    PlanRecord plan{};
    std::string failure{};  // why it has no plan; empty if it has one

    bool has_plan() const { return failure.empty(); }
    bool beats(const TriedCase& other) const { return has_plan() && (!other.has_plan() || plan.npv > other.plan.npv); }

    // By more than two plans of the same stopes differ by chance.
    bool clearly_beats(const TriedCase& other) const {
        constexpr double least_gain = 0.001;
        return beats(other) && !(plan.npv < other.plan.npv + least_gain * std::abs(other.plan.npv));
    }
};

// Cases that are planned one after another, each starting from the order of mining of the one before.
struct Chain {
    std::vector<Case> cases;
    Effort effort = Effort::rough;
    const TriedCase* start = nullptr;  // for the first
};

class CaseRunner {
public:
    // Reads the model. The strategy must outlive this. `folder` is for the records.
    CaseRunner(const Strategy& strategy, std::optional<Path> folder);

    // The job with the first value of each choice and the highest cut-off, read and ready.
    const Study& study() const { return *study_; }
    double memory_needed() const;  // besides the model

    // Runs the chains side by side, and returns their cases in order. Those stay where they are for as long as this
    // lives. Throws if the run is interrupted.
    std::vector<const TriedCase*> run(const std::vector<Chain>& chains);

    const std::deque<TriedCase>& tried() const { return tried_; }  // in the order in which they were asked for

    // Each is for a case that has a plan.
    Problem problem_of(const Case& of);
    DesignRecord design_of(const Case& of);

    // As `plan` would carry out this job, but starting from the order of a case.
    JobResults in_full(Job job, const TriedCase& start);

private:
    struct Designed {
        std::string name;
        std::mutex mutex{};
        std::optional<JobResults> results{};
        std::exception_ptr failure{};
    };

    TriedCase try_case(const Case& of, Effort effort, const TriedCase* start);
    PlanRecord plan_afresh(const Case& of, const planning::PlanEffort& effort, const std::string& name,
                           const std::string& recipe);
    JobResults designed(const Case& of);
    std::shared_ptr<Designed> place_for_design(const std::string& name);
    std::string recipe_of_design(const Case& of) const;
    Request request_for(const Job& job, Request::Scheduler scheduler);
    void stop_if_interrupted() const;
    void show_progress(const TriedCase& tried, bool was_stored);

    const Strategy& strategy_;
    ModelCache models_;
    CaseStore store_;
    std::optional<Study> study_;
    std::size_t designs_at_once_ = 1, designs_to_hold_ = 1;
    std::deque<TriedCase> tried_;

    std::mutex mutex_;                              // for all that follows
    std::list<std::shared_ptr<Designed>> designs_;  // the last to be used comes first
    std::map<std::string, DesignRecord> design_records_;
    int cases_done_ = 0;
    double best_npv_ = -infinity;
    Stopwatch clock_;
};

}  // namespace stopewright::strategy
