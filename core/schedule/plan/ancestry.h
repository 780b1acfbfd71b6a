// All that each task needs, however indirectly.
#pragma once

#include <bit>
#include <cstdint>

#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

class Ancestry {
public:
    explicit Ancestry(const Programme& programme);  // whose tasks are each after all that they need

    static bool can_hold(const Programme& programme) { return programme.size() <= 20'000; }  // a bit for each pair

    // Calls `visit(ancestor)` in rising order, and last of all for the task itself.
    template <class Visit>
    void for_each_of(int task, Visit&& visit) const {
        for (int word = 0; word <= task / 64; ++word)
            for (std::uint64_t bits = ancestors_[task][word]; bits != 0; bits &= bits - 1)
                visit(64 * word + std::countr_zero(bits));
    }

private:
    std::vector<std::vector<std::uint64_t>> ancestors_;
};

}  // namespace stopewright::planning
