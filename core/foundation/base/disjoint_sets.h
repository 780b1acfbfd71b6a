#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace stopewright {

// Union-find. A set is always named by its lowest member, so names do not depend on the order of joining.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(std::size_t member) {
        int at = static_cast<int>(member);
        while (parent_[at] != at) at = parent_[at] = parent_[parent_[at]];
        return at;
    }
    void join(std::size_t a, std::size_t b) {
        const int first = find(a), second = find(b);
        parent_[std::max(first, second)] = std::min(first, second);
    }

private:
    std::vector<int> parent_;
};

}  // namespace stopewright
