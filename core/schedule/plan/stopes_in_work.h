// The stopes that are being mined on each day, under a limit on how many may be at once.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace stopewright::planning {

class StopesInWork {
public:
    // `most` is for each period, and never falls. It must outlive this.
    StopesInWork(std::span<const int> most, double period_days);

    struct Days {
        double start = 0, end = 0;
    };

    // The day until which a stope would have to wait; 0 if there is room for it on all of its days.
    double end_of_crowding(Days stope) const;

    void add(Days stope);
    void remove_last(Days stope);  // which must be the last that was added and is still there

private:
    int period_of(double day) const { return std::min(static_cast<int>(day / period_days_), periods() - 1); }
    int periods() const { return static_cast<int>(most_.size()); }
    double end_of_crowding_on(double day) const;

    std::span<const int> most_;
    double period_days_;
    std::vector<std::vector<Days>> by_period_;  // those that are mined on any of its days
};

}  // namespace stopewright::planning
