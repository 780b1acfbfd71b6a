#include "core/methods/access/heading_pillars.h"

#include "core/foundation/geometry/distance.h"

namespace stopewright::access {

double HeadingPillars::cell_size() const { return 8 * rules_->drives.profile.width + 2 * heading_pillar(*rules_); }

std::array<std::int64_t, 3> HeadingPillars::cell_of(Vec3 point) const {
    const auto number = [&](double coordinate) {
        return static_cast<std::int64_t>(std::floor(coordinate / cell_size()));
    };
    return {number(point.x), number(point.y), number(3 * point.z)};  // levels are nearer than that
}

// Two far cells may share a key, which only costs time.
std::uint64_t HeadingPillars::key_of(std::int64_t x, std::int64_t y, std::int64_t z) {
    return (static_cast<std::uint64_t>(x) << 42U) + (static_cast<std::uint64_t>(y) << 21U) +
           static_cast<std::uint64_t>(z);
}

void HeadingPillars::add(Vec3 from, Vec3 to, HeadingKind kind) {
    if (kind == HeadingKind::raise) return;
    const double width = rules_->drives.profile.width;
    // A sloping leg counts with its whole rise, so that is kept small.
    const double pieces =
        std::ceil(std::max({1.0, length(to - from) / (2 * width), 16 * std::abs(to.z - from.z) / width}));
    for (int piece = 0; piece < pieces; ++piece) {
        const Leg leg{from + (to - from) * (piece / pieces), from + (to - from) * ((piece + 1) / pieces),
                      profile_of(*rules_, kind), is_tied_to_floors(kind)};
        const auto [x, y, z] = cell_of((leg.from + leg.to) * 0.5);
        Cell& cell = cells_[key_of(x, y, z)];
        cell.legs.push_back(leg);
        cell.bounds.add(Box{lowest(leg.from, leg.to), highest(leg.from, leg.to)});
    }
}

double HeadingPillars::room(Vec3 point, HeadingKind kind, double most, double margin, double sag) const {
    if (kind == HeadingKind::raise || cells_.empty()) return most;
    const HeadingProfile own = profile_of(*rules_, kind), drive = rules_->drives.profile,
                         decline = rules_->decline.profile;
    const double pillar = heading_pillar(*rules_), step = greatest_step_in_floor(*rules_),
                 gradient = rules_->decline.gradient;
    const double farthest = std::clamp(most, 0.0, 3 * drive.width);
    const double aside = farthest + sag + std::max(drive.width, decline.width) + pillar + drive.width;
    const Vec3 reach{aside, aside,
                     std::max(drive.height, decline.height) + pillar + farthest * gradient + drive.width / 16};
    const auto low = cell_of(point - reach), high = cell_of(point + reach);

    double least = std::min(most, farthest);
    // Infinite where the heights alone leave more room than has been found.
    const auto room_by_height = [&](double floor, double top, double height, double rock) {
        const double to_spare_if_level = step - std::max(point.z - floor, top - point.z);
        const double to_spare_if_apart = std::max(point.z - top - height, floor - point.z - own.height) - rock;
        const double found = margin + 1e-6 + std::max(to_spare_if_level, to_spare_if_apart) / gradient;
        return found < least ? found : infinity;
    };
    const auto measure = [&](const Cell& cell) {
        if (room_by_height(cell.bounds.low.z, cell.bounds.high.z, std::max(drive.height, decline.height), pillar) ==
            infinity)
            return;
        if (distance_to(cell.bounds, {point.x, point.y, cell.bounds.low.z}) > aside - drive.width) return;
        for (const Leg& leg : cell.legs) {
            const double rock = has_crowded_floors && leg.is_tied_to_floors && is_tied_to_floors(kind) ? 0 : pillar;
            const double by_height = room_by_height(std::min(leg.from.z, leg.to.z), std::max(leg.from.z, leg.to.z),
                                                    leg.profile.height, rock);
            if (by_height == infinity) continue;
            const double needed = (own.width + leg.profile.width) / 2 + rock + margin;
            const double apart =
                distance_to_line({leg.from.x, leg.from.y, 0}, {leg.to.x, leg.to.y, 0}, {point.x, point.y, 0});
            least = std::min(least, std::max(by_height, apart + margin - std::sqrt(needed * needed + sag * sag)));
        }
    };
    for (std::int64_t x = low[0]; x <= high[0]; ++x)
        for (std::int64_t y = low[1]; y <= high[1]; ++y)
            for (std::int64_t z = low[2]; z <= high[2]; ++z)
                if (const auto cell = cells_.find(key_of(x, y, z)); cell != cells_.end()) measure(cell->second);
    return least;
}

bool HeadingPillars::allows(Vec3 from, Vec3 to, HeadingKind kind) const {
    const double metres = length(to - from), shortest_stride = rules_->drives.profile.width / 10;
    for (double along = 0;;) {
        const double found = room(metres > 0 ? from + (to - from) * (along / metres) : from, kind, infinity, 0);
        if (found < 0 || along == metres) return found >= 0;
        along = std::min(metres, along + std::max(found, shortest_stride));
    }
}

}  // namespace stopewright::access
