#include "core/schedule/plan/closing_date.h"

#include <algorithm>
#include <map>
#include <vector>

#include "core/foundation/base/parallel.h"

namespace stopewright::planning {

int best_life(int guess, int step, int periods, const std::function<double(int)>& npv_with) {
    constexpr std::size_t lives_in_a_round = 2;
    int best = std::clamp(guess, 1, periods);
    std::map<int, double> npvs;
    const auto is_untried = [&](int life) { return life >= 1 && life <= periods && !npvs.contains(life); };

    for (int round = 0; round < most_rounds_for_life; ++round) {
        const auto has_untried_neighbour = [&] { return is_untried(best - step) || is_untried(best + step); };
        while (step > 1 && !has_untried_neighbour()) step /= 2;
        if (round > 0 && !has_untried_neighbour()) break;

        std::vector<int> lives;
        for (const int steps : {0, -1, 1, -2, 2})
            if (lives.size() < lives_in_a_round && is_untried(best + steps * step))
                lives.push_back(best + steps * step);
        std::vector<double> found(lives.size());
        in_parallel(lives.size(), [&](std::size_t n) { found[n] = npv_with(lives[n]); });
        for (std::size_t n = 0; n < lives.size(); ++n) npvs[lives[n]] = found[n];
        for (const int life : lives)
            if (npvs.at(life) > npvs.at(best)) best = life;
    }
    return best;
}

}  // namespace stopewright::planning
