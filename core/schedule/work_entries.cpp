#include "core/schedule/work_entries.h"

namespace stopewright {

// The lengths of heading are the network's first activities, in the order of their headings and chainages.
BookEntry entry_between(const Network& network, int heading, double from_chainage, double to_chainage) {
    const auto starts_before = [&](double chainage) {
        const auto is_earlier = [&](const Activity& activity) {
            return activity.heading >= 0 &&
                   std::pair(activity.heading, activity.from_chainage) < std::pair(heading, chainage);
        };
        return std::ranges::partition_point(network.activities, is_earlier) - network.activities.begin();
    };
    BookEntry sum;
    for (auto n = starts_before(from_chainage), end = starts_before(to_chainage); n < end; ++n) {
        const BookEntry& length = (*network.entries)[n];
        sum.value += length.value;
        sum.ore.add(length.ore);
        sum.ore_rows.insert(sum.ore_rows.end(), length.ore_rows.begin(), length.ore_rows.end());
    }
    return sum;
}

ScheduledOre ore_scheduled_by(std::span<const ScheduledWork> work, const Network& network,
                              const std::function<int(const ScheduledWork&)>& period_of, bool takes_stopes_whole) {
    ScheduledOre ore;
    for (const PlacedStope& stope : network.design.ledger->layout.stopes)
        ore.stopes.push_back({.share_left = takes_stopes_whole ? 1 : stope.left.ore});
    for (const ScheduledWork& own : work) {
        const Activity& activity = own.activity;
        if (activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore)
            ore.stopes[activity.stope].is_mined = true;
        if (activity.heading < 0 || activity.ore_tonnes == 0) continue;
        const BookEntry entry = entry_between(network, activity.heading, activity.from_chainage, activity.to_chainage);
        for (const Take& take : entry.ore_rows) ore.development_ore.push_back({take.row, take.volume, period_of(own)});
    }
    return ore;
}

}  // namespace stopewright
