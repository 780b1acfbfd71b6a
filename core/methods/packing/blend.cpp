// Two layouts are each better in places. Their boxes clash only with the other's, so the best layout of them all is a
// maximum closure: to take one of the other's boxes is to give up those that it clashes with.
#include "core/foundation/base/closure.h"
#include "core/methods/packing/part.h"

namespace stopewright::packing {
namespace {

// The nodes are our own boxes, and then the other's.
struct Clashes {
    std::vector<int> first, own;

    int degree(int node) const { return first[node + 1] - first[node]; }
    int head(int node, int n) const { return own[first[node] + n]; }
};

}  // namespace

Candidates blended(Candidates own, const Candidates& other) {
    if (own.empty() || other.empty()) return own.empty() ? other : own;
    const Cell shape = bounds(own).shape();
    const auto axis = std::ranges::max_element(shape) - shape.begin();
    const auto start = [&](const Candidate& box) -> int { return box.low[axis]; };
    std::ranges::stable_sort(own, {}, start);
    const double scale = 1e15 / (total_value(own) + total_value(other));
    std::vector<std::int64_t> gains;
    int longest = 0;
    for (const Candidate& box : own) {
        gains.push_back(-static_cast<std::int64_t>(box.value * scale));
        longest = std::max(longest, box.high[axis] - start(box));
    }
    Clashes clashes{std::vector<int>(own.size() + 1), {}};
    for (const Candidate& box : other) {
        gains.push_back(static_cast<std::int64_t>(box.value * scale));
        for (auto near = std::ranges::upper_bound(own, start(box) - longest, {}, start);
             near != own.end() && start(*near) < box.high[axis]; ++near)
            if (!common(near->box(), box.box()).empty()) clashes.own.push_back(static_cast<int>(near - own.begin()));
        clashes.first.push_back(static_cast<int>(clashes.own.size()));
    }
    const std::vector<std::uint8_t> is_changed = Closure(gains, clashes).solve();
    Candidates best;
    for (std::size_t n = 0; n < own.size(); ++n)
        if (is_changed[n] == 0) best.push_back(own[n]);
    for (std::size_t n = 0; n < other.size(); ++n)
        if (is_changed[own.size() + n] != 0) best.push_back(other[n]);
    return best;
}

}  // namespace stopewright::packing
