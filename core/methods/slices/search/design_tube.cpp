#include "core/methods/slices/search/design_tube.h"

#include "core/methods/slices/search/choose.h"
#include "core/methods/slices/search/plane_walls.h"
#include "core/methods/slices/search/verify.h"

namespace stopewright::slices {
namespace {

constexpr FanSize coarse_fan{.turns = 2, .tilts = 3, .sampling = Sampling::sparse}, full_fan{.turns = 4, .tilts = 8};

// How many of a fan's seeds are polished.
struct Starts {
    std::size_t runs = 0, singles = 0;
};

// For each zone in which stopes are mined.
std::vector<PlaneWalls> plane_walls_of(const Tube& tube, int face, FanSize size) {
    std::vector<PlaneWalls> walls;
    for (const int zone : tube.zones())
        if (!tube.limits(zone).is_closed()) walls.emplace_back(tube, face, zone, size);
    return walls;
}

void append(Slices& pool, const Slices& more) { pool.insert(pool.end(), more.begin(), more.end()); }

// Leaves only stopes that keep the rules and pay, by the rays.
void polish_and_drop(const Tube& tube, Slices& slices, const Polishing& how) {
    for (bool has_lost_a_partner = true; has_lost_a_partner;) {
        polish(tube, slices, how);
        const auto is_lost_panel = [](const Slice& slice) {
            return slice.value <= 0 && slice.is_shared != std::array<bool, 2>{};
        };
        has_lost_a_partner = std::ranges::any_of(slices, is_lost_panel);
        drop_unpaying(slices);
    }
}

// Whether a start is so like some stopes that were polished before that it would only end as they did.
bool is_like(const Tube& tube, const Slice& start, const Slices& pool) {
    const auto is_near = [&](const Slice& known) {
        if (known.face != start.face || known.is_shared != start.is_shared) return false;
        for (const int side : {near_side, far_side})
            for (int corner = 0; corner < 4; ++corner)
                if (std::abs(known.walls[side][corner] - start.walls[side][corner]) > tube.scale() / 2) return false;
        return true;
    };
    return std::ranges::any_of(pool, is_near);
}

// Whether each stope is well within its greatest width, its pillars, its angles and its limits. Its walls then follow
// the edges of the ore each by itself, and other starts would only end in the same place.
bool have_room(const Tube& tube, const Slices& slices) {
    constexpr Margins well_within{.of_limits = 0.02, .of_angles = 0.05};
    const double room = tube.scale() / 2;
    for (std::size_t n = 0; n < slices.size(); ++n) {
        const Slice& slice = slices[n];
        const Breach breach(tube, slice, tube.sampled_fields(slice), well_within);
        Slice wider = slice;
        for (double& corner : wider.walls[near_side].corners) corner -= room / 2;
        for (double& corner : wider.walls[far_side].corners) corner += room / 2;
        const auto& [near, far] = wider.walls;
        if (breach.of_wall(near, near_side, far) + breach.of_wall(far, far_side, near) + breach.of_walls(near, far) > 0)
            return false;
        if (breach.of_contents(tube.sampled_worth(slice, Sampling::rough)) > 0) return false;
        if (n > 0 && tube.clearance(slices[n - 1], slice) < tube.rules().pillar_across() + room) return false;
    }
    return true;
}

class Designer {
public:
    Designer(const Tube& tube, const Watch& watch) : tube_(tube), watch_(watch) {}

    // Whole stopes come first, so part-stopes can only add to what they give; but each choice is among them all.
    Slices design(const Slices& known) {
        constexpr Starts usual{.runs = 5, .singles = 7}, for_true_width{.runs = 20, .singles = 28};
        constexpr Starts for_part{.runs = 3, .singles = 5};
        const Starts for_whole = has_true_width() ? for_true_width : usual;
        settle(known);
        const bool is_simple = tube_.part_count() == 1 && !best_.empty() && have_room(tube_, best_);
        std::vector<PlaneWalls> all_walls;
        for (int part = 0; part < tube_.part_count() && !watch_.expired(); ++part) {
            for (PlaneWalls& walls : plane_walls_of(tube_, part, is_simple ? coarse_fan : full_fan)) {
                if (!is_simple) add_starts(walls.seeds({}), {}, part == 0 ? for_whole : for_part);
                all_walls.push_back(std::move(walls));
            }
            if (part > 0 && part + 1 < tube_.part_count()) continue;
            if (!is_simple) settle(choose(tube_, pool_));
            fill_gaps(all_walls);
        }
        Slices finished = best_;
        finish(tube_, finished, fine_polishing(watch_));
        // Sampling may have favoured a stope that the rows put past a limit, over one that they do not.
        constexpr double most_lost = 0.03;
        if (total_value(finished) >= (1 - most_lost) * total_value(best_) || watch_.expired()) return finished;
        Slices second = choose(tube_, verified_pool(finished));
        finish(tube_, second, fine_polishing(watch_));
        return total_value(second) > total_value(finished) ? second : finished;
    }

private:
    // A true width changes with every tilt and fold of a wall, so polishing takes a stope less far from its start.
    // More starts are then needed, and two that are alike may end differently.
    bool has_true_width() const { return tube_.rules().shaping.true_width; }

    // The stopes that are standing move too, and so may make room.
    void add_start(Slices start, const Slices& standing) {
        const auto is_known = [&](const Slice& slice) { return is_like(tube_, slice, pool_); };
        const bool is_repeat = standing.empty() && std::ranges::all_of(start, is_known);
        if (watch_.expired() || (is_repeat && !has_true_width())) return;
        append(start, standing);
        Polishing how = rough_polishing(watch_);
        how.tries_flips = has_true_width();
        polish_and_drop(tube_, start, how);
        append(pool_, start);
    }

    void add_starts(const Seeds& seeds, const Slices& standing, Starts starts) {
        for (std::size_t n = 0; n < std::min(starts.runs, seeds.runs.size()); ++n) add_start(seeds.runs[n], standing);
        // Every peak is tried. The others only help the choice where stopes crowd each other.
        const bool is_crowded = tube_.place().ore.length() > tube_.rules().any_width().high && !seeds.runs.empty();
        const std::size_t singles = std::max(seeds.peaks, is_crowded ? starts.singles : 0);
        for (std::size_t n = 0; n < std::min(singles, seeds.singles.size()); ++n)
            add_start({seeds.singles[n]}, standing);
    }

    void settle(Slices chosen) {
        polish_and_drop(tube_, chosen, rough_polishing(watch_));
        append(pool_, chosen);
        if (total_value(chosen) > total_value(best_)) best_ = std::move(chosen);
    }

    void fill_gaps(const std::vector<PlaneWalls>& all_walls) {
        constexpr Starts for_gaps{.runs = 2, .singles = 4};
        constexpr int most_rounds = 4;
        for (int round = 0; round < most_rounds && !best_.empty() && !watch_.expired(); ++round) {
            const Slices standing = best_;
            const std::size_t pool_size = pool_.size();
            for (const PlaneWalls& walls : all_walls) add_starts(walls.seeds(standing), standing, for_gaps);
            if (pool_.size() > pool_size) settle(choose(tube_, pool_));
            if (best_.size() <= standing.size()) return;
        }
    }

    // Each stope of the pool that stands alone, as the rows leave it.
    Slices verified_pool(Slices verified) const {
        for (const Slice& slice : pool_) {
            if (watch_.expired() || slice.is_shared != std::array<bool, 2>{}) continue;
            Slices alone{slice};
            verify(tube_, alone);
            append(verified, alone);
        }
        return verified;
    }

    const Tube& tube_;
    const Watch& watch_;
    Slices pool_, best_;
};

// Returns whether `found` was better by enough to be worth the change.
bool keep_better(Slices found, Slices& best) {
    constexpr double worth_changing = 1.0001;
    if (total_value(found) <= worth_changing * total_value(best)) return false;
    best = std::move(found);
    return true;
}

}  // namespace

Slices sketch_tube(const Tube& tube) {
    if (tube.place().is_too_open) return {};
    const Polishing how{.first_step = 1.0 / 2, .last_step = 1.0 / 20};
    Slices pool;
    // Part-stopes are left for later, unless there is nothing else.
    for (int part = 0; part < tube.part_count() && pool.empty(); ++part) {
        for (const PlaneWalls& walls : plane_walls_of(tube, part, coarse_fan)) {
            Seeds seeds = walls.seeds({});
            Slices start = seeds.runs.empty() ? Slices() : seeds.runs[0];
            if (start.empty() && !seeds.singles.empty()) start = {seeds.singles[0]};
            polish_and_drop(tube, start, how);
            append(pool, start);
        }
    }
    return choose(tube, std::move(pool));
}

void design_tube(const Tube& tube, Slices& best, const Watch& watch) {
    if (tube.place().is_too_open) return;
    Slices found = Designer(tube, watch).design(best);
    // It has the plainer walls, so it is kept even if that cost a little.
    constexpr double nearly_as_good = 0.998;
    if (total_value(found) < nearly_as_good * total_value(best)) verify(tube, best);
    if (total_value(found) >= nearly_as_good * total_value(best)) best = std::move(found);
}

bool search_again(const Tube& tube, Slices start, double step, Slices& best, const Watch& watch) {
    Polishing how = rough_polishing(watch);
    how.first_step = std::max(how.first_step, step / tube.scale());
    how.tries_flips = true;
    polish_and_drop(tube, start, how);
    // Part of the tube may be better, and part worse. Rough values are corrected before they are compared with exact
    // ones.
    polish(tube, start, {.sampling = Sampling::fine});
    append(start, best);
    Slices chosen = choose(tube, std::move(start));
    if (std::ranges::all_of(chosen, &Slice::is_verified) || watch.expired()) return false;
    finish(tube, chosen, fine_polishing(watch));
    return keep_better(std::move(chosen), best);
}

Slices stopes_in_gaps(const Tube& tube, const Slices& standing, const Watch& watch) {
    Slices found;
    for (int part = 0; part < tube.part_count() && !tube.place().is_too_open; ++part) {
        for (const PlaneWalls& walls : plane_walls_of(tube, part, coarse_fan)) {
            const Seeds seeds = walls.seeds(standing);
            for (const Slice& single : std::span(seeds.singles).first(seeds.peaks)) {
                Slices with_it = standing;
                with_it.push_back(single);
                Polishing how = rough_polishing(watch);
                how.only = standing.size();
                polish(tube, with_it, how);
                if (with_it.back().value > 0) found.push_back(with_it.back());
            }
        }
    }
    std::ranges::stable_sort(found, std::greater(), &Slice::value);
    return found;
}

}  // namespace stopewright::slices
