// One blended stockpile before the mill.
//
// The mill takes each period's own ore first. What it has no room for goes to the stockpile, at the mean grade of that
// period's ore. Whenever the mill has room to spare it is fed from the stockpile, at the stockpile's mean grade.
#pragma once

#include <span>
#include <vector>

namespace stopewright {

class StockpileFlow {
public:
    struct Period {
        double added = 0, reclaimed = 0;  // tonnes
        double held = 0;                  // at its end
        double share_added = 0;           // of the ore that is mined in it
        double share_reclaimed = 0;       // of what the stockpile holds at its start
    };

    // `mill` is the most that can be milled in each period, and `opening` is on the stockpile at the start.
    StockpileFlow(std::vector<double> mill, double opening);

    // Works out the periods for the tonnes that are mined in each. It may be called again and again.
    void run(std::span<const double> mined);

    const std::vector<Period>& periods() const { return periods_; }

    // For anything that goes with the ore, such as its metal or its revenue: what reaches the mill in each period, from
    // what is mined in each and what is on the stockpile at the start.
    void pass_to_mill(std::span<const double> mined, double opening, std::span<double> milled) const;

private:
    std::vector<double> mill_;
    double opening_, rounding_;
    std::vector<Period> periods_;
};

}  // namespace stopewright
