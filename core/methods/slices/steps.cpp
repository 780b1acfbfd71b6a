// Moving the stopes of each tube while their neighbours stand.
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/neighbourhood.h"

namespace stopewright::slices {
namespace {

double mean_value(std::span<const Slices> slices) {
    double value = 0, count = 0;
    for (const Slices& in_tube : slices) {
        value += total_value(in_tube);
        count += static_cast<double>(in_tube.size());
    }
    return value / std::max(1.0, count);
}

// Tubes take turns like the squares of a chessboard, so that no two neighbours move at once.
bool has_turn(const TubePlace& place, int pass) { return (place.section + place.level + pass) % 2 == 0; }

bool fits_among(const Tube& tube, const Slice& slice, const Slices& others) {
    const double pillar = tube.rules().pillar[tube.rules().across_axis] - 1e-9;
    return std::ranges::all_of(others, [&](const Slice& other) {
        return std::max(tube.clearance(slice.face, slice.walls[1], other.face, other.walls[0]),
                        tube.clearance(other.face, other.walls[1], slice.face, slice.walls[0])) >= pillar;
    });
}

}  // namespace

// The limit is reached by a penalty that rises from sweep to sweep, so that both give way.
void limit_steps(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                 std::span<Slices> slices, const Watch& watch) {
    const Neighbourhood around(places, tubes, slices);
    const double stope_value = mean_value(slices);
    constexpr int sweeps = 22;
    int pass = 0;
    for (; pass < 2 * sweeps && !watch.expired(); ++pass) {
        const int sweep = pass / 2;
        std::vector<Polishing> plans(places.size());
        const auto moves = [&](std::size_t n) { return !slices[n].empty() && has_turn(places[n], pass); };
        in_parallel(places.size(), [&](std::size_t n) {
            if (!moves(n)) return;
            const double gauge = tubes[n]->gauge();
            const Sampling sampling = sweep % 4 == 1 ? Sampling::fine : Sampling::rough;
            plans[n] = {sampling, gauge / 4, std::min(gauge / 200, tubes[n]->rules().step_limit() / 4), 0.002};
            plans[n].penalty = 0.002 * stope_value / gauge * std::pow(1.6, sweep);
            // Only where walls must all but meet: elsewhere it spreads one bad step over stopes that could have stayed.
            plans[n].splits_steps = sweep >= sweeps - 8 && tubes[n]->rules().step_limit() < gauge / 100;
            plans[n].watch = &watch;
            plans[n].ties = around.ties_of(n);
        });
        in_parallel(places.size(), [&](std::size_t n) {
            for (int face = 0; moves(n) && !watch.expired() && face < std::ssize(tubes[n]->faces()); ++face)
                polish(*tubes[n], slices[n], face, plans[n]);
        });
    }
    in_parallel(places.size(), [&](std::size_t n) {
        if (tubes[n] && pass > 0) verify(*tubes[n], slices[n]);
    });
    around.drop_offenders();
}

void use_step_room(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                   std::span<Slices> slices, std::span<const Slices> spare, const Watch& watch) {
    constexpr int passes = 12;
    constexpr double stiffness = 100;  // stopes for each metre over the limit, which is as good as a wall
    const Neighbourhood around(places, tubes, slices);
    const double stope_value = mean_value(slices);
    const auto offer = [&](std::size_t n, Slices trial) {
        if (total_value(trial) <= total_value(slices[n])) return;
        std::swap(slices[n], trial);
        if (!around.is_tidy_around(n)) slices[n] = std::move(trial);
    };
    in_parallel(places.size(), [&](std::size_t n) {
        if (!slices[n].empty()) verify(*tubes[n], slices[n]);
    });
    around.drop_offenders();
    for (std::size_t n = 0; n < places.size(); ++n) {
        for (const Slice& slice : spare[n]) {
            Slices more = slices[n];
            more.push_back(slice);
            if (fits_among(*tubes[n], slice, slices[n])) offer(n, std::move(more));
        }
    }
    for (int pass = 0; pass < passes && !watch.expired(); ++pass) {
        std::vector<Slices> trials(places.size());
        in_parallel(places.size(), [&](std::size_t n) {
            if (slices[n].empty() || !has_turn(places[n], pass) || watch.expired()) return;
            const double gauge = tubes[n]->gauge();
            const double finest = std::clamp(tubes[n]->rules().step_limit() / 16, gauge / 1000, gauge / 100);
            const Polishing how{Sampling::fine,         gauge / 8, finest, StopeLimits::on_the_limit, around.ties_of(n),
                                stiffness * stope_value};
            trials[n] = slices[n];
            for (int face = 0; face < std::ssize(tubes[n]->faces()); ++face) polish(*tubes[n], trials[n], face, how);
            verify(*tubes[n], trials[n], how);
        });
        for (std::size_t n = 0; n < places.size(); ++n) offer(n, std::move(trials[n]));
    }
}

}  // namespace stopewright::slices
