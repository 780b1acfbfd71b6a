#include "core/methods/lifts/drifts.h"

#include "core/foundation/geometry/slab.h"

namespace stopewright::lifts {
namespace {

constexpr double no_width = 1e-7;

// Where a drift crosses a station.
struct Crossing {
    double station = 0;
    Interval with_skins, bare;
};

// The walls of the drifts at one station, from the near wall of the lift to its far wall. The last two drifts share
// what the others leave, so that neither is a sliver.
std::vector<double> walls_of_drifts(const LiftRules& rules, const LiftGrid& grid, Walls walls) {
    const Interval bare{grid.offset(walls.near) + grid.near_skin, grid.offset(walls.far) - grid.far_skin};
    const double widest = rules.method.drift_width.value_or(infinity);
    std::vector<double> places{grid.offset(walls.near)};
    for (double done = bare.low; bare.high - done > widest + no_width;) {
        done += std::min(widest, (bare.high - done) / 2);
        places.push_back(done);
    }
    places.push_back(grid.offset(walls.far));
    return places;
}

bool is_in_line(const Crossing& before, const Crossing& here, const Crossing& after, Interval Crossing::*part) {
    const double share = (here.station - before.station) / (after.station - before.station);
    return std::abs(std::lerp((before.*part).low, (after.*part).low, share) - (here.*part).low) < no_width &&
           std::abs(std::lerp((before.*part).high, (after.*part).high, share) - (here.*part).high) < no_width;
}

Mesh solid_through(std::span<const Crossing> crossings, Interval Crossing::*part, const LiftRules& rules,
                   Interval elevations) {
    Mesh floor;
    const auto add_point = [&](double station, double offset) {
        Vec3& point = floor.points.emplace_back(Vec3{0, 0, elevations.low});
        point[rules.along] = station;
        point[rules.across] = offset;
        return static_cast<int>(floor.points.size()) - 1;
    };
    int last_near = -1, last_far = -1;
    for (std::size_t n = 0; n < crossings.size(); ++n) {
        if (n > 0 && n + 1 < crossings.size() && is_in_line(crossings[n - 1], crossings[n], crossings[n + 1], part))
            continue;
        const Interval across = crossings[n].*part;
        const int near = add_point(crossings[n].station, across.low);
        const int far = across.length() > no_width ? add_point(crossings[n].station, across.high) : near;
        if (last_far != last_near) floor.triangles.push_back({last_near, near, last_far});
        if (n > 0 && far != near) floor.triangles.push_back({last_far, near, far});
        last_near = near;
        last_far = far;
    }
    const std::vector<double> heights(floor.points.size(), elevations.length());
    return slab_on(std::move(floor), heights);
}

// Beyond its ends, a drift has no width and lies on the far wall.
Crossing crossing_of_drift(std::size_t drift, double station, const std::vector<double>& walls, const LiftGrid& grid) {
    if (drift + 1 >= walls.size()) return {station, {walls.back(), walls.back()}, {walls.back(), walls.back()}};
    return {station,
            {walls[drift], walls[drift + 1]},
            {std::max(walls[drift], walls.front() + grid.near_skin),
             std::min(walls[drift + 1], walls.back() - grid.far_skin)}};
}

}  // namespace

std::vector<PlacedStope> stopes_of_lift(const LiftRules& rules, const LiftGrid& grid, Interval elevations,
                                        const Lift& lift) {
    std::vector<std::vector<double>> walls;
    std::size_t drifts = 0;
    for (const Walls at_station : lift.walls)
        drifts = std::max(drifts, walls.emplace_back(walls_of_drifts(rules, grid, at_station)).size() - 1);

    std::vector<PlacedStope> stopes;
    const auto has_width = [](const Crossing& crossing) { return crossing.with_skins.length() > no_width; };
    for (std::size_t drift = 0; drift < drifts; ++drift) {
        std::vector<Crossing> run;
        for (int n = 0; n < std::ssize(walls); ++n) {
            run.push_back(crossing_of_drift(drift, grid.station(lift.first_station + n), walls[n], grid));
            if (has_width(run.back()) && n + 1 < std::ssize(walls)) continue;
            if (run.size() > 1 && std::ranges::any_of(run, has_width)) {
                PlacedStope& stope = stopes.emplace_back();
                stope.solid = solid_through(run, &Crossing::with_skins, rules, elevations);
                if (grid.near_skin + grid.far_skin > 0)
                    stope.undiluted = solid_through(run, &Crossing::bare, rules, elevations);
                stope.section = static_cast<int>(drift) + 1;
            }
            run = {run.back()};
        }
    }
    return stopes;
}

}  // namespace stopewright::lifts
