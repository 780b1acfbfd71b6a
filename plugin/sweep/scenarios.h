#pragma once

#include "plugin/carry_out.h"

namespace stopewright {

struct Scenario {
    std::string folder;           // such as scenario_007
    std::string changed;          // the key, if keys change one at a time
    std::vector<Setting> values;  // of each swept key
    Job job;                      // not yet checked against the schema
    bool needs_schedule =
        false;                // a key of `sequence`, `plan` or `operations` is swept, so without one it says nothing
    bool is_planned = false;  // its NPV is that of `plan`, and not of `sequence`
    Drawing fixed{};          // the design that it values, if it does not make its own
    bool holds_plan = false;  // of that design, since it changes nothing about how the mine is worked

    Request::Scheduler scheduler() const {
        if (is_planned) return Request::Scheduler::plan;
        return job["sequence"] ? Request::Scheduler::sequence : Request::Scheduler::none;
    }

    // For `own`, which is its job once that is checked, or the job as written.
    Request request_for(const Job& own, const std::string& command) const {
        return {.command = command,
                .job = own,
                .scheduler = scheduler(),
                .needs_schedule = needs_schedule,
                .solids = fixed,
                .is_fixed = fixed.is_given(),
                .holds_plan = holds_plan};
    }

    // It then has no model, and only a schedule.
    bool is_of_table() const { return !!(is_planned ? job["plan"]["tasks"] : job["sequence"]["table"]); }
};

struct Sweep {
    Job base;  // the job as written, without its sweep
    std::vector<std::string> keys;
    std::vector<Scenario> scenarios;
    std::vector<Job> simulations;  // the base with each simulated grade
    double memory_bytes = 0;
    bool reuses_any_build = false;  // a scenario that another build stored counts as finished

    bool is_of_table() const { return scenarios[0].is_of_table(); }
    bool is_of_fixed_design() const { return scenarios[0].fixed.is_given(); }

    // The job as written. It has a schedule only if that is all that it has, or is what a tornado is measured from.
    Request base_request() const;
};

Sweep plan_sweep(const Job& job, const Drawing& fixed = {});

}  // namespace stopewright
