#include "core/accounts/stockpile.h"

#include <algorithm>

namespace stopewright {

StockpileFlow::StockpileFlow(std::vector<double> mill, double opening)
    : mill_(std::move(mill)), opening_(opening), rounding_(1e-10 * std::ranges::max(mill_)), periods_(mill_.size()) {}

void StockpileFlow::run(std::span<const double> mined) {
    double held = opening_;
    for (std::size_t n = 0; n < periods_.size(); ++n) {
        Period& period = periods_[n] = {};
        const double room = mill_[n] - mined[n];
        if (room < -rounding_) {
            period.added = -room;
            period.share_added = period.added / mined[n];
        } else if (room > rounding_ && held > 0) {
            period.reclaimed = room > held - rounding_ ? held : room;
            period.share_reclaimed = period.reclaimed / held;
        }
        held += period.added - period.reclaimed;
        period.held = held;
    }
}

void StockpileFlow::pass_to_mill(std::span<const double> mined, double opening, std::span<double> milled) const {
    double held = opening;
    for (std::size_t n = 0; n < periods_.size(); ++n) {
        const double added = periods_[n].share_added * mined[n], reclaimed = periods_[n].share_reclaimed * held;
        milled[n] = mined[n] - added + reclaimed;
        held += added - reclaimed;
    }
}

}  // namespace stopewright
