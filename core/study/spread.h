#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace stopewright {

// Equally likely outcomes of one figure. There must be at least one.
class Spread {
public:
    explicit Spread(std::vector<double> outcomes) : sorted_(std::move(outcomes)) { std::ranges::sort(sorted_); }

    std::size_t count() const { return sorted_.size(); }
    double mean() const { return std::accumulate(sorted_.begin(), sorted_.end(), 0.0) / size(); }

    double standard_deviation() const {
        const double middle = mean();
        double squares = 0;
        for (const double outcome : sorted_) squares += (outcome - middle) * (outcome - middle);
        return std::sqrt(squares / std::max(1.0, size() - 1));
    }

    // The figure that this share of the outcomes are below, on a straight line between the two nearest.
    double quantile(double share) const {
        const double at = share * (size() - 1);
        return std::lerp(sorted_[static_cast<std::size_t>(at)], sorted_[static_cast<std::size_t>(std::ceil(at))],
                         at - std::floor(at));
    }

    double share_below_zero() const {
        return static_cast<double>(std::ranges::lower_bound(sorted_, 0.0) - sorted_.begin()) / size();
    }

private:
    double size() const { return static_cast<double>(sorted_.size()); }

    std::vector<double> sorted_;
};

}  // namespace stopewright
