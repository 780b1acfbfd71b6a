#include <tuple>

#include "core/foundation/site/zoning.h"
#include "core/methods/slices/search.h"

namespace stopewright::slices {

PlaneWalls::PlaneWalls(const Tube& tube, int face_number, const Watch& watch)
    : tube_(tube), face_(face_number), pitch_(tube.gauge() / 4) {
    const SliceRules& rules = tube.rules();
    const Face& face = tube.faces()[face_];
    const double dip_slope =
        rules.is_flat() ? rules.up_slope() : 1 / std::tan(radians(std::max(rules.footwall_dip, rules.hangingwall_dip)));
    const double most_u = rules.strike_slope() * face.u.length() / 2, most_v = dip_slope * face.v.length() / 2;
    const int turns = static_cast<int>(std::min(4.0, std::ceil(most_u / (2 * pitch_) - 1e-6))),
              tilts = static_cast<int>(std::min(8.0, std::ceil(most_v / (2 * pitch_) - 1e-6)));
    for (int turn = -turns; turn <= turns; ++turn) {
        for (int tilt = -tilts; tilt <= tilts && !watch.expired(); ++tilt) {
            const double u = most_u * turn / std::max(1, turns), v = most_v * tilt / std::max(1, tilts);
            Fan fan{{{-u - v, u - v, v - u, u + v}},
                    {},
                    {},
                    {},
                    static_cast<int>(std::ceil((std::abs(u) + std::abs(v)) / pitch_ - 1e-9))};
            if (tube.zone_count() > 1) fan.zone_volumes.resize(tube.zone_count());
            for (int position = 0;
                 tube.allows(face, wall(fan, position), false) && tube.allows(face, wall(fan, position), true);
                 ++position) {
                fan.behind.push_back(tube.behind(face, wall(fan, position), Sampling::rough));
                if (rules.has_shape_rules())
                    fan.shapes.push_back({shape_of(tube, face, wall(fan, position), false),
                                          shape_of(tube, face, wall(fan, position), true)});
                for (int zone = 0; zone < std::ssize(fan.zone_volumes); ++zone)
                    fan.zone_volumes[zone].push_back(tube.zone_volume_behind(face, wall(fan, position), zone));
            }
            fans_.push_back(std::move(fan));
        }
    }
}

Wall PlaneWalls::wall(const Fan& fan, int position) const {
    Wall corners = fan.tilt;
    for (double& corner : corners) corner += tube_.span().low + (fan.first + position) * pitch_;
    return corners;
}

PlaneWalls::Worth PlaneWalls::worth(const Fan& fan, int near, int far) const {
    Contents contents = fan.behind[far].contents;
    contents.add(fan.behind[near].contents, -1);
    const int zone = main_zone(fan.zone_volumes.size(), contents.volume,
                               [&](std::size_t z) { return fan.zone_volumes[z][far] - fan.zone_volumes[z][near]; });
    const Interval width = tube_.diluted_width(zone);
    // A zone's width need not be a whole number of pitches, so one that is less than a pitch too wide is trimmed.
    const bool fits = (far - near) * pitch_ > width.low - 1e-9 && (far - near - 1) * pitch_ < width.high - 1e-9;
    bool allowed = fits && fan.behind[far].barred_reached == fan.behind[near].barred_before;
    if (allowed && !fan.shapes.empty()) {
        // Polishing brings a width to its limit, and a corner to a structure.
        const ShapeExcess excess = shape_excess(tube_, zone, fan.shapes[near][0], fan.shapes[far][1], 0);
        allowed = excess.other == 0 && excess.width < pitch_;
    }
    return {allowed ? tube_.limits(zone).worth(contents) : -infinity, zone, tube_.limits(zone).admits(contents)};
}

Slices PlaneWalls::best_run(const Fan& fan, const Slices& standing, Slices& singles) const {
    const SliceRules& rules = tube_.rules();
    const double pillar = rules.pillar[rules.across_axis];
    const int count = static_cast<int>(fan.behind.size()),
              gap = static_cast<int>(std::min<double>(count, std::ceil(pillar / pitch_ - 1e-9)));
    const int narrowest = static_cast<int>(std::ceil(rules.any_width().low / pitch_ - 1e-9));
    const int widest = static_cast<int>(std::min<double>(count, std::ceil(rules.any_width().high / pitch_ - 1e-9)));
    std::vector<Interval> taken;  // in positions
    for (const Slice& other : standing)
        taken.push_back({(tube_.clearance(face_, wall(fan, 0), other.face, other.walls[0]) - pillar) / pitch_ + 1e-9,
                         (pillar - tube_.clearance(other.face, other.walls[1], face_, wall(fan, 0))) / pitch_ - 1e-9});
    const auto slice_of = [&](int near, int far) {
        const auto [value, zone, is_within_limits] = worth(fan, near, far);
        Slice slice{face_, {wall(fan, near), wall(fan, far)}, zone, value};
        for (int n = 0; n < 4; ++n)
            slice.walls[1][n] = std::min(slice.walls[1][n], slice.walls[0][n] + tube_.diluted_width(zone).high);
        return slice;
    };

    // best[p] is the most value with no wall past position p.
    std::vector<double> best(count);
    std::vector<int> near_wall(count, -1);
    for (int far = 1; far < count; ++far) {
        best[far] = best[far - 1];
        double first = std::max(0, far - widest);
        for (const Interval& other : taken)
            if (far > other.low) first = std::max(first, std::ceil(other.high));
        for (int near = static_cast<int>(std::min<double>(first, far)); near <= far - narrowest; ++near) {
            const auto [value, zone, is_within_limits] = worth(fan, near, far);
            if (Slice& single = singles[(2 * fan.first + near + far) / 8]; value > single.value)
                single = slice_of(near, far);
            const double total = value + (near >= gap ? best[near - gap] : 0);
            if (is_within_limits && total > best[far]) std::tie(best[far], near_wall[far]) = std::pair(total, near);
        }
    }
    Slices run;
    for (int far = count - 1; far > 0; far = near_wall[far] < 0 ? far - 1 : near_wall[far] - gap)
        if (near_wall[far] >= 0) run.push_back(slice_of(near_wall[far], far));
    return run;
}

PlaneWalls::Seeds PlaneWalls::seeds(const Slices& standing, const Watch& watch) const {
    Slices singles(static_cast<std::size_t>(tube_.span().length() / pitch_ / 4) + 2, {face_, {}, 0, -infinity});
    Seeds found;
    for (const Fan& fan : fans_) {
        if (Slices run = best_run(fan, standing, singles); !run.empty()) found.runs.push_back(std::move(run));
        if (watch.expired()) break;
    }
    for (std::size_t n = 0; n + 1 < singles.size(); ++n) {
        const bool is_peak =
            singles[n].value > singles[n + 1].value && (n == 0 || singles[n].value >= singles[n - 1].value);
        if (is_peak || singles[n].value > 0) found.singles.push_back(singles[n]);
    }
    std::ranges::stable_sort(found.runs, {}, [](const Slices& run) { return -total_value(run); });
    std::ranges::stable_sort(found.singles, {}, [](const Slice& slice) { return -slice.value; });
    return found;
}

}  // namespace stopewright::slices
