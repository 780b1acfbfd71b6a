#include <utility>

#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

class Designer {
public:
    Designer(const Tube& tube, const Watch& watch) : tube_(tube), watch_(watch), width_(tube.rules().any_width().low) {}

    // Full stopes come first, so part-stopes can only add to what they give; but each choice is among them all.
    Slices design() {
        const int faces = static_cast<int>(tube_.faces().size());
        std::vector<PlaneWalls> planes;
        for (int face = 0; face < faces && !watch_.expired(); ++face) {
            add_seeds(planes.emplace_back(tube_, face), face, {});
            if (face == 0 || face == faces - 1) settle(choose(tube_, pool_));
            if (face == 0 && !best_.empty()) fill_gaps(planes[0], 0);
        }
        for (int face = 1; face < std::ssize(planes); ++face) fill_gaps(planes[face], face);
        refine(best_, finishing(tube_));
        return best_;
    }

private:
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

    Polishing roughly() const { return {Sampling::rough, width_ / 4, width_ / 40}; }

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
            if (tube_.limits(start[0].zone).has_limits()) {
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
    double width_;
    Slices pool_, best_;
};

// Polishing keeps these, but a stope of a lode may come to it past them, and too far to be brought back.
bool keeps_its_shape(const Tube& tube, const Slice& slice) {
    const Face& face = tube.faces()[slice.face];
    const auto& [near, far] = slice.walls;
    const Interval allowed = tube.rules().diluted_width(slice.zone), across = separation(near, far);
    return across.low > allowed.low - 1e-8 && across.high < allowed.high + 1e-8 && tube.allows(face, near, false) &&
           tube.allows(face, far, true) && tube.is_clear(slice);
}

}  // namespace

Polishing finishing(const Tube& tube) {
    const double width = tube.rules().any_width().low;
    Polishing how{Sampling::fine, width / 4, width / 200};
    how.prefers_plain = true;
    return how;
}

Slices design_tube(const Tube& tube, const Watch& watch) {
    Slices slices = Designer(tube, watch).design();
    verify(tube, slices);
    return slices;
}

void verify(const Tube& tube, Slices& slices, const Polishing& like) {
    const double width = tube.rules().any_width().low;
    const auto holds = [&](Slice& slice) {
        const Contents contents = tube.exact_contents(slice);
        const bool is_allowed = tube.limits(slice.zone).admits(contents);
        slice.value = is_allowed ? tube.limits(slice.zone).worth(contents) : -infinity;
        return is_allowed;
    };
    // Near a tie, the rows may put a stope in another zone than the rays did. It stays if it keeps that zone's rules.
    const auto has_its_zone = [&](Slice& slice) {
        const int zone = tube.exact_zone_of(slice);
        return std::exchange(slice.zone, zone) == zone || holds(slice);
    };
    for (std::size_t n = 0; n < slices.size(); ++n) {
        // The rays only sample the rock, so a stope on a limit may be just past it. It is moved alone, with more to
        // spare.
        for (double margin = 0.0005; !holds(slices[n]) && margin < 0.2; margin *= 2) {
            Polishing how{Sampling::fine, width / 4, width / 400, margin, like.ties, like.penalty};
            how.only = n;
            polish(tube, slices, slices[n].face, how);
        }
        if (!has_its_zone(slices[n]) || !keeps_its_shape(tube, slices[n])) slices[n].value = -infinity;
    }
    std::erase_if(slices, [](const Slice& slice) { return slice.value <= 0; });
}

}  // namespace stopewright::slices
