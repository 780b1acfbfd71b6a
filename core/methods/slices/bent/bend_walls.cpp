// The search for bent stopes. Each further pair of points starts from the best with fewer, which stays unless it is
// beaten, so more points are never worth less.
#include "core/foundation/base/parallel.h"
#include "core/methods/slices/bent/bent.h"
#include "core/methods/slices/neighbourhood.h"

namespace stopewright::slices {
namespace {

constexpr double worth_bending = 1.001;  // of a tube's value: for less, a planner would rather have fewer points

int row_at(const Tube& tube, double share) { return static_cast<int>(std::lround(share * tube.faces()[0].rays[1])); }

// Each way to cut one of its bands in half.
std::vector<std::vector<int>> finer_cuts(const Bent& bent) {
    std::vector<std::vector<int>> all;
    for (const Bent::Band& band : bent.bands) {
        if (band.face->rays[1] < 3) continue;
        std::vector<int>& cuts = all.emplace_back(bent.cuts());
        cuts.push_back(band.face->first_ray[1] + band.face->rays[1] / 2);
        std::ranges::sort(cuts);
    }
    return all;
}

class Bender {
public:
    Bender(Tube& tube, const Watch& watch) : tube_(tube), watch_(watch) {}

    Bent with_six(const Bent& four) const {
        Bent best = from_bands(recut(tube_, four, {row_at(tube_, 0.5)}));
        const Bent halved = best;
        for (const double share : {1.0 / 3, 2.0 / 3}) offer(recut(tube_, halved, {row_at(tube_, share)}), best);
        return finished(std::move(best));
    }

    Bent with_eight(const Bent& fewer) const {
        Bent best = from_bands(recut(tube_, fewer, {row_at(tube_, 1.0 / 3), row_at(tube_, 2.0 / 3)}));
        for (const std::vector<int>& cuts : finer_cuts(fewer)) offer(recut(tube_, fewer, cuts), best);
        return finished(std::move(best));
    }

private:
    Bent polished(Bent bent) const {
        polish(tube_, bent, {Sampling::rough, tube_.gauge() / 2, tube_.gauge() / 30, &watch_});
        std::erase_if(bent.stopes, [](const BentStope& stope) { return stope.value <= 0; });
        return bent;
    }

    void offer(Bent start, Bent& best) const {
        if (watch_.expired()) return;
        if (Bent found = polished(std::move(start)); found.value() > best.value()) best = std::move(found);
    }

    Bent finished(Bent bent) const {
        for (std::size_t band = 0; band < bent.bands.size() && !bent.bands[band].face->tapers(); ++band) {
            Bent other = bent;
            other.bands[band].flipped = true;
            offer(std::move(other), bent);
        }
        const Bending how{
            Sampling::fine, tube_.gauge() / 8, tube_.gauge() / 150, &watch_, nullptr, StopeLimits::on_the_limit, true};
        polish(tube_, bent, how);
        verify(tube_, bent, how);
        return bent;
    }

    // The best plane stopes in one band alone.
    Slices planes_in(const Face& face) const {
        const PlaneWalls::Seeds seeds =
            PlaneWalls(tube_, static_cast<int>(&face - tube_.faces().data()), watch_).seeds({}, watch_);
        if (!seeds.runs.empty()) return seeds.runs[0];
        return seeds.singles.empty() ? Slices() : Slices{seeds.singles[0]};
    }

    // A stope of one band, carried on through the others by the stope of each that comes nearest to meeting it.
    static BentStope grown(const std::vector<Slices>& planes, int first_band, const Slice& seed, double reach) {
        BentStope stope{{}, seed.zone, seed.value};
        for (const int side : {0, 1})
            std::ranges::copy(seed.walls[side], stope.walls[side].begin() + std::ptrdiff_t{2} * first_band);
        for (const int way : {-1, 1}) {
            for (int band = first_band + way; band >= 0 && band < std::ssize(planes); band += way) {
                const int own_near = way > 0 ? 0 : 2, own_far = 2 - own_near, known = 2 * band + own_near,
                          fresh = 2 * band + own_far;
                const auto apart = [&](const Slice& next) {
                    double sum = 0;
                    for (int n = 0; n < 4; ++n)
                        sum += std::abs(next.walls[n / 2][own_near + n % 2] - stope.walls[n / 2][known + n % 2]);
                    return sum / 4;
                };
                const auto next = std::ranges::min_element(planes[band], {}, apart);
                const bool meets = next != planes[band].end() && apart(*next) < reach;
                for (int n = 0; n < 4; ++n) {
                    double& shared = stope.walls[n / 2][known + n % 2];
                    stope.walls[n / 2][fresh + n % 2] = meets ? next->walls[n / 2][own_far + n % 2] : shared;
                    if (meets) shared = (shared + next->walls[n / 2][own_near + n % 2]) / 2;
                }
            }
        }
        return stope;
    }

    // The best of these stopes, and of those that grow from each band's own. Straight walls may miss a bent vein
    // altogether, so moving theirs is not enough.
    Bent from_bands(const Bent& start) const {
        std::vector<BentStope> pool = polished(start).stopes;
        std::vector<Slices> planes;
        for (const Bent::Band& band : start.bands) planes.push_back(planes_in(*band.face));
        for (const int band : {0, start.rows() - 2}) {
            Bent seeds{start.bands, {}};
            std::ranges::sort(planes[band], {}, &Slice::middle);
            for (const Slice& seed : planes[band])
                seeds.stopes.push_back(grown(planes, band, seed, tube_.diluted_width(seed.zone).high));
            if (!watch_.expired()) std::ranges::copy(polished(std::move(seeds)).stopes, std::back_inserter(pool));
        }
        return polished({start.bands, best_run(std::move(pool), start.rows())});
    }

    std::vector<BentStope> best_run(std::vector<BentStope> pool, int rows) const {
        const double pillar = tube_.rules().pillar[tube_.rules().across_axis] - 1e-9;
        const auto may_follow = [&](const BentStope& before, const BentStope& after) {
            return std::equal(before.walls[1].begin(), before.walls[1].begin() + std::ptrdiff_t{2} * rows,
                              after.walls[0].begin(), [&](double far, double near) { return near - far >= pillar; });
        };
        std::ranges::stable_sort(pool, {}, [](const BentStope& stope) { return stope.walls[0][0]; });
        std::vector<Bent> ending_with(pool.size());
        for (std::size_t n = 0; n < pool.size(); ++n) {
            for (std::size_t m = 0; m < n; ++m)
                if (may_follow(pool[m], pool[n]) && ending_with[m].value() > ending_with[n].value())
                    ending_with[n] = ending_with[m];
            ending_with[n].stopes.push_back(pool[n]);
        }
        return pool.empty() ? pool : std::ranges::max(ending_with, {}, &Bent::value).stopes;
    }

    Tube& tube_;
    const Watch& watch_;
};

// Floors and backs stay, and so do neighbours. Returns whether it gained.
bool bend_within_ties(Tube& tube, Bent& bent, int rows, const std::vector<std::vector<EdgeTie>>& ties,
                      const Watch& watch) {
    constexpr double least_gain = 1.0001;
    std::vector<Bent> starts;
    if (bent.rows() == rows) starts.push_back(bent);
    for (const std::vector<int>& cuts : finer_cuts(bent))
        if (bent.rows() < rows) starts.push_back(recut(tube, bent, cuts));
    const double before = bent.value();
    for (Bent& trial : starts) {
        const double finest = std::clamp(tube.rules().step_limit() / 8, tube.gauge() / 1000, tube.gauge() / 50);
        const Bending how{Sampling::fine, tube.gauge() / 4, finest, &watch, &ties, StopeLimits::on_the_limit, true};
        polish(tube, trial, how);
        verify(tube, trial, how);
        if (trial.stopes.size() == bent.stopes.size() && trial.value() > least_gain * bent.value()) bent = trial;
    }
    return bent.value() > before;
}

}  // namespace

std::optional<Bent> bend_walls(Tube& tube, const Slices& slices, const Watch& watch) {
    const Bender bender(tube, watch);
    Bent best = unbent(tube, slices);
    if (Bent six = bender.with_six(best); six.value() > worth_bending * best.value()) best = std::move(six);
    if (tube.rules().outline_points == 8 && !watch.expired())
        if (Bent eight = bender.with_eight(best); eight.value() > worth_bending * best.value()) best = std::move(eight);
    return best.rows() > 2 ? std::optional(std::move(best)) : std::nullopt;
}

// Sections take turns, and each bends as far as its neighbours then allow. So a bend grows by the step at each turn.
std::vector<std::optional<Bent>> bend_walls_that_meet(std::span<const TubePlace> places,
                                                      std::span<std::optional<Tube>> tubes, std::vector<Slices> slices,
                                                      const Watch& watch) {
    constexpr int most_turns = 16;
    for (Slices& own : slices) std::ranges::stable_sort(own, {}, [](const Slice& slice) { return slice.walls[0][0]; });
    const Neighbourhood around(places, tubes, slices);
    std::vector<Bent> bent(places.size());
    int most_rows = 2;
    for (std::size_t n = 0; n < places.size(); ++n) {
        if (slices[n].empty()) continue;
        bent[n] = unbent(*tubes[n], slices[n]);
        most_rows = tubes[n]->rules().outline_points / 2;
    }
    for (int rows = 3; rows <= most_rows; ++rows) {
        std::vector last_gain(places.size(), -1);  // the turn
        for (int turn = 0; turn < most_turns; ++turn) {
            in_parallel(places.size(), [&](std::size_t n) {
                if (slices[n].empty() || (places[n].section + turn) % 2 != 0 || watch.expired()) return;
                std::vector<std::vector<EdgeTie>> ties(slices[n].size());
                bool has_news = turn < 2;
                for (std::size_t own = 0; own < ties.size(); ++own) {
                    for (const auto& [tube, slice, end] : around.along_strike(n, slices[n][own])) {
                        // The two would meet part of the way up a wall, and bending it could part them.
                        if (tubes[tube]->faces()[0].v.high != tubes[n]->faces()[0].v.high) return;
                        const auto& [near, far] = bent[tube].stopes[slice].walls;
                        ties[own].push_back(
                            {end, {bent[tube].edge_of(near, 1 - end), bent[tube].edge_of(far, 1 - end)}});
                        has_news = has_news || last_gain[tube] == turn - 1;
                    }
                }
                if (has_news && bend_within_ties(*tubes[n], bent[n], rows, ties, watch)) last_gain[n] = turn;
            });
        }
    }
    std::vector<std::optional<Bent>> found(places.size());
    for (std::size_t n = 0; n < places.size(); ++n)
        if (bent[n].rows() > 2) found[n] = std::move(bent[n]);
    return found;
}

}  // namespace stopewright::slices
