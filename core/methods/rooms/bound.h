// No one layer of whole rooms and crossings is worth more than this, whatever its floor and its back.
//
// Give every unit of volume a price p. A room is worth its value with that price added, less p times its volume. The
// first is at most what all the rock over and under its tile would give if only the parts that then pay were taken. For
// a positive price its volume is at least that of the lowest room, and for a negative one at most that of the highest.
// Each tile takes the best of a few prices.
#pragma once

#include "core/methods/rooms/pattern.h"

namespace stopewright::rooms {

class RoomBound {
public:
    // `rows` are all that reach one ore body. The site must outlive it.
    RoomBound(const Site& site, const RoomRules& rules, const Rows& rows);

    double of(const Pattern& pattern) const;

private:
    static constexpr std::size_t price_count = 7;

    const Site& site_;
    Interval heights_;
    std::array<double, price_count> prices_{};
    std::vector<std::pair<std::uint32_t, double>>
        rows_;  // that pay at the highest price, each with its value for a volume
};

}  // namespace stopewright::rooms
