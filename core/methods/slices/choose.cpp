#include <map>

#include "core/methods/slices/search.h"

namespace stopewright::slices {

// A state is the last stope in each quarter of the cross-section. With full stopes alone
// this is an exact longest path; with part-stopes, only the best states are kept.
Slices choose(const Tube& tube, Slices pool) {
    struct State {
        std::array<int, 4> last{-1, -1, -1, -1};
        double value = 0;
        std::vector<int> chosen;
    };
    std::erase_if(pool, [](const Slice& slice) { return slice.value <= 0; });
    std::ranges::stable_sort(pool, {}, &Slice::middle);
    const double pillar = tube.rules().pillar[tube.rules().across_axis] - 1e-9;
    std::vector<State> states(1);
    for (int n = 0; n < std::ssize(pool); ++n) {
        std::vector<bool> may_follow{true};
        for (int m = 0; m < n; ++m)
            may_follow.push_back(tube.clearance(pool[m].face, pool[m].walls[1], pool[n].face, pool[n].walls[0]) >=
                                 pillar);
        std::map<std::array<int, 4>, const State*> best_before;
        for (const State& state : states) {
            if (!std::ranges::all_of(state.last, [&](int last) { return may_follow[last + 1]; })) continue;
            std::array<int, 4> last = state.last;
            for (int quarter = 0; quarter < 4; ++quarter)
                last[quarter] = tube.faces()[pool[n].face].portion.has(quarter) ? n : last[quarter];
            if (const State*& best = best_before[last]; best == nullptr || state.value > best->value) best = &state;
        }
        std::vector<State> fresh;
        for (const auto& [last, before] : best_before)
            fresh.emplace_back(State{last, before->value + pool[n].value, before->chosen}).chosen.push_back(n);
        std::ranges::stable_sort(fresh, std::greater(), &State::value);
        fresh.resize(std::min<std::size_t>(fresh.size(), 12));
        std::ranges::move(fresh, std::back_inserter(states));
    }
    Slices chosen;
    for (const int n : std::ranges::max(states, {}, &State::value).chosen) chosen.push_back(pool[n]);
    return chosen;
}

}  // namespace stopewright::slices
