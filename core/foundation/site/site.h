// What every method starts from: priced rock, a framework, and the ground that may be mined.
#pragma once

#include <cstdint>

#include "core/foundation/model/framework.h"
#include "core/foundation/rules/divisions.h"
#include "core/foundation/rules/region.h"
#include "core/foundation/rules/stope_limits.h"

namespace stopewright {

using Rows = std::vector<std::uint32_t>;

struct Zone {
    std::string name;
    StopeLimits limits;
    std::optional<Region> region;  // none for zone 0, which is everywhere else
};

struct Site {
    const BlockModel& model;
    Rock rock;
    Framework framework;
    std::vector<Zone> zones{1};
    std::vector<Region> include{}, exclude{};  // a stope lies within all of the first and clear of all of the second
    std::vector<Interval> sill_pillars{};

    Placement model_to_framework() const { return framework.placement.inverse() * model.placement; }
    double best_value_per_tonne(std::size_t row) const;  // anywhere in the row, in any zone
    bool could_pay(std::size_t row) const { return !model.blocks[row].empty() && best_value_per_tonne(row) > 0; }
    double paying_value(std::size_t row) const;  // the most that it can add to any layout
    bool bars_row(std::size_t row) const;
    double paying_rock_value() const;  // which no layout can exceed
};

// The zone that holds the most of a stope, given each zone's volume in it; 0 if it touches none.
template <class VolumeOf>
int main_zone(std::size_t zones, double stope_volume, VolumeOf&& volume_of) {
    int best = 0;
    double most = 0;
    for (std::size_t zone = 1; zone < zones; ++zone) {
        const double volume = volume_of(zone);
        if (volume <= most + 1e-6 * stope_volume) continue;
        best = static_cast<int>(zone);
        most = volume;
    }
    return best;
}

// For each box in the framework's axes, the rows that may overlap it.
std::vector<Rows> rows_in(const Site& site, const std::vector<Box>& boxes);

}  // namespace stopewright
