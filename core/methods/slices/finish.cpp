// What follows once each tube has its stopes of four points: more points, and then drives in the ore that is left.
#include "core/foundation/base/parallel.h"
#include "core/methods/slices/bent/bent.h"
#include "core/methods/slices/outcome.h"
#include "core/methods/slices/undiluted.h"

namespace stopewright::slices {
namespace {

using Stopes = std::vector<PlacedStope>;

// Returns what each tube gains.
std::vector<double> bend(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                         const std::vector<Slices>& slices, std::span<Stopes> stopes, const Watch& watch) {
    std::vector<double> gains(places.size());
    const auto take = [&](std::size_t n, const Tube& tube, const std::optional<Bent>& bent) {
        if (!bent) return;
        gains[n] = bent->value() - total_value(slices[n]);
        stopes[n].clear();
        for (const BentStope& stope : bent->stopes) stopes[n].push_back(stope_of(tube, *bent, stope));
    };
    if (!rules.max_step) {
        in_parallel(places.size(), [&](std::size_t n) {
            if (watch.expired() || places[n].is_too_open) return;
            Tube tube(site, rules, places[n]);
            take(n, tube, bend_walls(tube, slices[n], watch));
        });
    } else if (!watch.expired()) {
        std::vector<std::optional<Tube>> tubes(places.size());
        in_parallel(places.size(), [&](std::size_t n) {
            if (!slices[n].empty()) tubes[n].emplace(site, rules, places[n]);
        });
        const std::vector<std::optional<Bent>> bent = bend_walls_that_meet(places, tubes, slices, watch);
        for (std::size_t n = 0; n < places.size(); ++n)
            if (tubes[n]) take(n, *tubes[n], bent[n]);
    }
    return gains;
}

// A drive is designed as a stope of one width with upright walls, in the lowest part of the tube.
class Driver {
public:
    Driver(const Site& site, const SliceRules& rules)
        : site_(site), drives_(*rules.drives), floor_skin_(rules.skins.floor) {
        static_cast<PlacingRules&>(rules_) = rules;
        rules_.widths.assign(site.zones.size(), {drives_.width, drives_.width});
        rules_.footwall_dip = rules_.hangingwall_dip = 90;
        rules_.strike_angle = rules.strike_angle;
        for (WallSkin& wall : rules_.skins.walls) wall.by_zone.assign(site.zones.size(), 0);
        for (PlacedZone& zone : site_.zones) {
            if (!zone.limits.is_closed()) zone.limits.fixed_cost = 0;
            if (drives_.head_grade) zone.limits.head_grade = drives_.head_grade;
        }
    }

    // Returns their value.
    double add_to(Stopes& stopes, TubePlace place, const Watch& watch) const {
        const double low = floor_skin_, high = low + drives_.height;
        const std::array<double, 4> z =
            place.elevations.value_or(std::array{place.box.low.z, place.box.low.z, place.box.high.z, place.box.high.z});
        const bool is_on_level = std::abs(place.box.low.z - place.whole_level.low) < 1e-6;
        if (!is_on_level || high > std::min(z[2] - z[0], z[3] - z[1]) + 1e-9) return 0;
        if (place.elevations) place.elevations = {{z[0] + low, z[1] + low, z[0] + high, z[1] + high}};
        place.box.high.z = place.box.low.z + high;
        place.box.low.z += low;
        place.skin_means = {};
        place.is_too_open = false;
        const Tube tube(site_, rules_, place, stopes);
        const Slices found = design_tube(tube, watch);
        for (const Slice& slice : found) stopes.emplace_back(stope_of(tube, place, slice)).is_drive = true;
        return total_value(found);
    }

private:
    Site site_;
    SliceRules rules_;
    Drives drives_;
    double floor_skin_;
};

}  // namespace

void finish_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                  const std::vector<Slices>& slices, std::vector<Stopes> stopes, Outcome& outcome, const Watch& watch) {
    std::vector<double> gains(places.size()), drives(places.size());
    if (rules.outline_points > 4)
        gains = bend(site, rules, places, slices, stopes, watch.step(rules.drives ? 0.7 : 0.95));
    if (rules.drives) {
        const Driver driver(site, rules);
        const Watch driving = watch.step(0.95);
        in_parallel(places.size(), [&](std::size_t n) {
            if (!driving.expired()) drives[n] = driver.add_to(stopes[n], places[n], driving);
        });
    }
    Layout& layout = outcome.layout;
    layout.value = total_value(slices);
    for (std::size_t n = 0; n < places.size(); ++n) {
        for (PlacedStope& stope : stopes[n]) {
            if (stope.is_drive && rules.skins.any()) stope.undiluted = stope.solid;
            layout.stopes.push_back(std::move(stope));
        }
        layout.value += gains[n] + drives[n];
        outcome.free_value += gains[n] + drives[n];
        outcome.drive_value += drives[n];
        if (!rules.places_planes() && !rules.grading) continue;
        Box middle = places[n].box;
        if (const auto& z = places[n].elevations)
            std::tie(middle.low.z, middle.high.z) = std::pair(((*z)[0] + (*z)[1]) / 2, ((*z)[2] + (*z)[3]) / 2);
        layout.placed_tubes.push_back(middle);
    }
}

}  // namespace stopewright::slices
