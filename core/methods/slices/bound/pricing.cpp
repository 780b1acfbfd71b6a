#include "core/methods/slices/bound/pricing.h"

#include <tuple>

namespace stopewright::slices {

void Pricing::add(const Slices& layout) {
    Seen& seen = seen_.emplace_back();
    for (const Slice& slice : layout) {
        const Worth worth = tube_.sampled_worth(slice, Sampling::rough);
        const StopeLimits& limits = tube_.limits(slice.zone);
        const ForLimits spare = priced_spares(limits, worth.spare);
        seen.value += worth.value - limits.fixed_cost;
        seen.spare[0] += spare[0];
        seen.spare[1] += spare[1];
    }
}

double Pricing::most_at(const ForLimits& prices) const {
    double most = 0;
    for (const Seen& seen : seen_)
        most = std::max(most, seen.value + prices[0] * seen.spare[0] + prices[1] * seen.spare[1]);
    return most;
}

ForLimits Pricing::best(double blur) const {
    // A rich stope that only just fails a limit is ruled out only by a very high price.
    std::array<std::vector<double>, 2> tried{{{0}, {0}}};
    for (int limit = 0; limit < 2; ++limit) {
        if (std::ranges::none_of(seen_, [&](const Seen& seen) { return seen.spare[limit] < 0; })) continue;
        for (int step = -24; step <= 30; ++step) tried[limit].push_back(scale_ * std::pow(1.25, step));
    }
    ForLimits found{};
    double least = infinity;
    for (const double on_grade : tried[0]) {
        for (const double on_waste : tried[1]) {
            const double most = most_at({on_grade, on_waste}) + blur * (on_grade + on_waste);
            if (most < least) std::tie(least, found) = std::pair(most, ForLimits{on_grade, on_waste});
        }
    }
    return found;
}

}  // namespace stopewright::slices
