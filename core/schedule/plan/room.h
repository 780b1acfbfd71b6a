// Tasks and limits as the inner loops of the searches want them.
#pragma once

#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

// What a task takes of one limit, in each period that it lasts.
struct Use {
    int first_row = 0;
    double amount = 0, base = 0;
};

// A task's window, and its run of uses.
struct Job {
    int earliest = 0, latest = 0, duration = 0, first_use = 0, last_use = 0;
    bool is_a_cost = false, is_mandatory = false;
};

struct TaskLoads {
    explicit TaskLoads(const Programme& of);  // which must outlive it

    const Programme& programme;
    Discounts discounts;
    std::vector<double> tolerances, usual_uses;  // by limit; the second for a period of a task that uses any
    std::vector<Job> jobs;
    std::vector<Use> uses;
    std::vector<double> factors;  // of a use's base, by row
};

// What is left of each limit in each period, as tasks are placed one by one.
class Room {
public:
    // A task fits if it breaks no limit by more than `overdraft` of a usual task. That is for blending, where a later
    // task may mend it, and plain limits have none.
    Room(const TaskLoads& loads, double overdraft);

    bool fits(const Job& job, int start) const {
        for (int at = job.first_use; at < job.last_use; ++at) {
            const Use& use = loads_->uses[at];
            for (int row = use.first_row + start; row < use.first_row + start + job.duration; ++row)
                if (amount_of(use, row) > std::max(0.0, left_[row] + overdrafts_[row])) return false;
        }
        return true;
    }
    void take(const Job& job, int start) { add(job, start, -1); }
    void give_back(const Job& job, int start) { add(job, start, 1); }

    double shortfall() const;  // how far the limits are broken, in usual tasks; 0 only if they are kept

private:
    double amount_of(const Use& use, int row) const { return use.amount + use.base * loads_->factors[row]; }

    void add(const Job& job, int start, double sign) {
        for (int at = job.first_use; at < job.last_use; ++at) {
            const Use& use = loads_->uses[at];
            for (int row = use.first_row + start; row < use.first_row + start + job.duration; ++row)
                left_[row] += sign * amount_of(use, row);
        }
    }

    const TaskLoads* loads_;
    std::vector<double> left_, overdrafts_;  // by row
};

}  // namespace stopewright::planning
