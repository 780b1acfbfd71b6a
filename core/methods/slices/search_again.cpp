// A new start for a tube's search, from a layout that is a little past its limits.
#include <numeric>

#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

// Flattens a wall about its mean depth until it is allowed. Returns whether it had to.
bool ease(const Tube& tube, Wall& wall, bool is_far) {
    constexpr double kept = 0.99;  // of its slopes, at each try
    const Face& face = tube.faces()[0];
    if (tube.allows(face, wall, is_far)) return false;
    const double mean = std::accumulate(wall.begin(), wall.end(), 0.0) / 4;
    const double warp_kept = tube.rules().max_twist == 0.0 ? 0 : kept;
    for (int corner = 0; corner < 4; ++corner)
        wall[corner] = std::clamp(mean + (wall[corner] - mean) * kept, tube.span().low, tube.span().high);
    const double warp = wall.warp() * (1 - warp_kept) / 4;
    for (int corner = 0; corner < 4; ++corner) wall[corner] += corner == 0 || corner == 3 ? -warp : warp;
    return true;
}

// Moves two walls alike, wherever they are not this far apart. Returns whether it had to.
bool space(Wall& before, Wall& after, Interval allowed, double spare) {
    const auto needed = [&](double apart) {
        if (apart < allowed.low - 1e-10) return (allowed.low + spare - apart) / 2;
        return apart > allowed.high + 1e-10 ? (allowed.high - spare - apart) / 2 : 0;
    };
    bool has_moved = false;
    for (int corner = 0; corner < 4; ++corner) {
        const double move = needed(after[corner] - before[corner]);
        before[corner] -= move;
        after[corner] += move;
        has_moved = has_moved || move != 0;
    }
    const double move = needed(after.centre() - before.centre());
    for (const int corner : after.off_diagonal()) after[corner ^ 1] += move;
    for (const int corner : before.off_diagonal()) before[corner ^ 1] -= move;
    return has_moved || move != 0;
}

// Mends each limit on shape in turn, until all hold or it is plain that they will not.
void bring_into_shape(const Tube& tube, Slices& run) {
    constexpr int most_rounds = 500;
    const double pillar = tube.rules().pillar[tube.rules().across_axis], spare = tube.rules().any_width().low / 300;
    for (int round = 0; round < most_rounds; ++round) {
        int moves = 0;
        for (std::size_t n = 0; n < run.size(); ++n) {
            auto& [near, far] = run[n].walls;
            const Interval width = tube.diluted_width(run[n].zone);
            moves += ease(tube, near, false) + ease(tube, far, true) +
                     space(near, far, width, std::min(spare, width.length() / 2));
            if (n > 0) moves += space(run[n - 1].walls[1], near, {pillar, infinity}, spare);
        }
        if (moves == 0) return;
    }
}

// Moves a stope out of barred ground and within its cut-off and waste limit, or leaves it worth less than nothing.
void bring_within_limits(const Tube& tube, Slice& slice, double step, const Watch& watch) {
    const StopeLimits& limits = tube.limits(slice.zone);
    if (limits.admits(tube.sampled_contents(slice)) && tube.is_clear(slice)) return;
    const double gauge = tube.gauge();
    Slices alone{slice};
    polish(tube, alone, 0, {.first_step = std::max(2 * step, gauge / 4), .last_step = gauge / 40, .watch = &watch});
    if (alone[0].value <= 0 && limits.has_limits()) {
        alone = {slice};
        polish(tube, alone, 0, {.first_step = step, .last_step = gauge / 100, .seeks_limits = true, .watch = &watch});
        polish(tube, alone, 0, {.first_step = step, .last_step = gauge / 40, .watch = &watch});
    }
    slice = alone[0];
}

}  // namespace

bool search_again(const Tube& tube, Slices start, double step, Slices& best, const Watch& watch) {
    constexpr double worth_changing = 1.0001;  // of the value of `best`
    bring_into_shape(tube, start);
    // One stope that cannot keep its limits would stop them all, so each is mended alone first.
    for (Slice& slice : start) bring_within_limits(tube, slice, step, watch);
    std::erase_if(start, [](const Slice& slice) { return slice.value < 0; });
    Slices pool = start;
    bring_into_shape(tube, start);
    polish(tube, start, 0, {.first_step = step, .last_step = tube.gauge() / 40, .watch = &watch});
    // Part of the tube may be better, and part worse.
    pool.insert(pool.end(), start.begin(), start.end());
    pool.insert(pool.end(), best.begin(), best.end());
    start = choose(tube, std::move(pool));
    if (total_value(start) <= worth_changing * total_value(best) || watch.expired()) return false;
    polish(tube, start, 0, finishing(tube, watch));
    std::erase_if(start, [](const Slice& slice) { return slice.value <= 0; });
    verify(tube, start);
    use_spare(tube, start, watch);
    if (total_value(start) <= worth_changing * total_value(best)) return false;
    best = std::move(start);
    return true;
}

}  // namespace stopewright::slices
