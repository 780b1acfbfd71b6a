// Which zone's rules a stope follows: that which holds the most of its paying rock, by volume.
#pragma once

#include <span>

#include "core/foundation/site/site.h"

namespace stopewright {

// `volume_of(zone)` is the stope's paying rock in each zone, and in zone 0 that outside them all. A tie goes to the
// zone that is listed first, and the outside comes last.
template <class VolumeOf>
int main_zone(std::size_t zones, double stope_volume, VolumeOf&& volume_of) {
    constexpr double tie = 2e-5;  // of the stope: more than rounding, so that a stope cut in half always goes one way
    int best = 0;
    double most = 0;
    for (std::size_t turn = 1; turn <= zones; ++turn) {
        const double volume = volume_of(turn % zones);
        if (volume <= most + tie * stope_volume) continue;
        best = static_cast<int>(turn % zones);
        most = volume;
    }
    return best;
}

// How much of a piece of a row lies in each zone, and first, outside them all. The piece is the part of the row within
// `cell`, and has this `volume`. Writes a number for each zone to `volumes`.
void share_among_zones(const Site& site, std::size_t row, const Box& cell, double volume, std::span<double> volumes);

// False for a row that lies wholly in zones that are solved in another framework.
bool is_in_open_zone(const Site& site, std::size_t row);

// The rows that could pay, are not barred by field, and are in an open zone.
Rows ore_to_mine(const Site& site);

// The zone of any solid that only `rows` reach. One that holds no paying rock goes by all its rock.
int zone_of(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows);

}  // namespace stopewright
