#include <utility>

#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

class Designer {
public:
    Designer(const Tube& tube, const Watch& watch) : tube_(tube), watch_(watch) {}

    // Full stopes come first, so part-stopes can only add to what they give; but each choice is among them all.
    Slices design() {
        const int faces = static_cast<int>(tube_.faces().size());
        std::vector<PlaneWalls> planes;
        for (int face = 0; face < faces && !watch_.expired(); ++face) {
            add_seeds(planes.emplace_back(tube_, face, watch_), face, {});
            if (face == 0 || face == faces - 1) settle(choose(tube_, pool_));
            if (face == 0 && !best_.empty()) fill_gaps(planes[0], 0);
        }
        for (int face = 1; face < std::ssize(planes); ++face) fill_gaps(planes[face], face);
        Slices finished = finish(best_);
        // Sampling may have favoured a stope that the rows put past a limit, over one that they do not.
        constexpr double most_lost = 0.03;
        if (total_value(finished) >= (1 - most_lost) * total_value(best_) || watch_.expired()) return finished;
        std::erase_if(pool_, [&](Slice& slice) { return watch_.expired() || !revalue(tube_, slice); });
        pool_.insert(pool_.end(), finished.begin(), finished.end());
        Slices second = finish(choose(tube_, pool_));
        return total_value(second) > total_value(finished) ? second : finished;
    }

private:
    Slices finish(const Slices& rough) const {
        Slices slices = rough;
        refine(slices, finishing(tube_, watch_));
        if (slices.empty()) slices = rough;  // one stope past a limit stops them all, but is verified alone
        verify(tube_, slices);
        use_spare(tube_, slices, watch_);
        return slices;
    }

    // A stope that has moved into another zone takes on that zone's rules, or goes.
    void refine(Slices& slices, const Polishing& how, int only_face = -1) const {
        for (int attempt = 0; attempt < 2; ++attempt) {
            for (int face = 0; face < std::ssize(tube_.faces()); ++face)
                if (only_face < 0 || face == only_face) polish(tube_, slices, face, how);
            bool has_moved = false;
            for (Slice& slice : slices) {
                if (const int zone = tube_.zone_of(slice); std::exchange(slice.zone, zone) == zone) continue;
                slice.value = -infinity;
                has_moved = true;
            }
            if (!has_moved) break;
        }
        std::erase_if(slices, [](const Slice& slice) { return slice.value <= 0; });
    }

    Polishing roughly() const {
        return {.first_step = tube_.gauge() / 4, .last_step = tube_.gauge() / 40, .watch = &watch_};
    }

    void add_seeds(const PlaneWalls& planes, int face, const Slices& standing) {
        const PlaneWalls::Seeds seeds = planes.seeds(standing, watch_);
        const auto add = [&](Slices start) {
            if (watch_.expired()) return;
            start.insert(start.end(), standing.begin(), standing.end());
            refine(start, roughly(), face);
            pool_.insert(pool_.end(), start.begin(), start.end());
        };
        const std::size_t runs = !standing.empty() ? 2 : face == 0 ? 5 : 3;
        for (std::size_t n = 0; n < std::min(3 * runs, seeds.runs.size()); ++n) {
            pool_.insert(pool_.end(), seeds.runs[n].begin(), seeds.runs[n].end());
            if (n < runs) add(seeds.runs[n]);
        }
        for (std::size_t n = 0; n < std::min(runs + 2, seeds.singles.size()); ++n) {
            Slices start{seeds.singles[n]};
            if (tube_.limits(start[0].zone).has_limits() && !watch_.expired()) {
                // No plane may be rich enough where a stope with free corners is.
                Polishing how = roughly();
                how.seeks_limits = true;
                how.only = 0;
                start.insert(start.end(), standing.begin(), standing.end());
                polish(tube_, start, face, how);
            }
            add({start[0]});
        }
    }

    void settle(Slices chosen) {
        refine(chosen, roughly());
        pool_.insert(pool_.end(), chosen.begin(), chosen.end());
        if (total_value(chosen) > total_value(best_)) best_ = std::move(chosen);
    }

    void fill_gaps(const PlaneWalls& planes, int face) {
        if (watch_.expired()) return;
        add_seeds(planes, face, Slices(best_));
        settle(choose(tube_, pool_));
    }

    const Tube& tube_;
    const Watch& watch_;
    Slices pool_, best_;
};

}  // namespace

Polishing finishing(const Tube& tube, const Watch& watch) {
    return {.sampling = Sampling::fine,
            .first_step = tube.gauge() / 4,
            .last_step = tube.gauge() / 200,
            .watch = &watch,
            .prefers_plain = true};
}

Slices design_tube(const Tube& tube, const Watch& watch) {
    return tube.place().is_too_open ? Slices() : Designer(tube, watch).design();
}

}  // namespace stopewright::slices
