// Tasks and limits as the inner loops of the searches want them.
#pragma once

#include "core/schedule/plan/whole_mine.h"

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
    double ore = 0;  // tonnes in each of its periods, if there is a stockpile
};

struct TaskLoads {
    explicit TaskLoads(const Programme& of);  // which must outlive it

    const Programme& programme;
    Discounts discounts;
    std::vector<double> tolerances, usual_uses;  // by limit; the second for a period of a task that uses any
    std::vector<Job> jobs;
    std::vector<Use> uses;
    std::vector<double> factors;  // of a use's base, by row

    // How far the limits at the mill and on the stockpile are broken, as Room::shortfall() counts.
    double shortfall_of(const WholeMine& whole) const;
};

// What the stockpile holds in each period, as tasks are placed one by one. With no stockpile, everything fits.
class StockpileRoom {
public:
    explicit StockpileRoom(const Programme& programme);

    bool fits(const Job& job, int start) const { return job.ore == 0 || has_room_for(job, start); }

    // Ore that is mined while the mill is full earns nothing sooner, so a search need not go out of its way for it.
    bool is_mill_full(int period) const {
        return !spare_.empty() && spare_[period] <= held_before(period) + least_room;
    }

    void add(const Job& job, int start, double sign) {
        if (job.ore != 0) add_ore(job, start, sign * job.ore);
    }

private:
    static constexpr double least_room = 1e-6;  // tonnes; less is the rounding of the running sums

    double held_before(int period) const { return period == 0 ? opening_ : held_[period - 1]; }
    bool has_room_for(const Job& job, int start) const;
    void add_ore(const Job& job, int start, double tonnes);

    const Limit* capacity_ = nullptr;
    double opening_ = 0;
    std::vector<double> spare_;  // in the mill, after the period's own ore; negative if that is more than it takes
    std::vector<double> held_;   // at the period's end
};

// What is left of each limit in each period, as tasks are placed one by one.
class Room {
public:
    // A task fits if it breaks no limit by more than `overdraft` of a usual task. That is for blending, where a later
    // task may mend it, and plain limits have none.
    Room(const TaskLoads& loads, double overdraft);

    // For tasks that are known to fit together, though some of them alone may not. The stockpile is then not heeded.
    static constexpr double any_overdraft = 1e9;

    bool fits(const Job& job, int start) const {
        for (int at = job.first_use; at < job.last_use; ++at) {
            const Use& use = loads_->uses[at];
            for (int row = use.first_row + start; row < use.first_row + start + job.duration; ++row)
                if (amount_of(use, row) > std::max(0.0, left_[row] + overdrafts_[row])) return false;
        }
        return !heeds_stockpile_ || stockpile_.fits(job, start);
    }
    bool is_mill_full(int period) const { return heeds_stockpile_ && stockpile_.is_mill_full(period); }
    void take(const Job& job, int start) { add(job, start, -1); }
    void give_back(const Job& job, int start) { add(job, start, 1); }

    double shortfall() const;  // how far the limits in the mine are broken, in usual tasks; 0 only if they are kept

private:
    double amount_of(const Use& use, int row) const { return use.amount + use.base * loads_->factors[row]; }

    void add(const Job& job, int start, double sign) {
        for (int at = job.first_use; at < job.last_use; ++at) {
            const Use& use = loads_->uses[at];
            for (int row = use.first_row + start; row < use.first_row + start + job.duration; ++row)
                left_[row] += sign * amount_of(use, row);
        }
        stockpile_.add(job, start, -sign);
    }

    const TaskLoads* loads_;
    std::vector<double> left_, overdrafts_;  // by row
    StockpileRoom stockpile_;
    bool heeds_stockpile_;
};

}  // namespace stopewright::planning
