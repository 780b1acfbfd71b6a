// How thick each stope's skins are.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/foundation/geometry/vec3.h"
#include "core/foundation/model/table.h"

namespace stopewright {

// The skins of one wall, hanging or foot.
struct WallSkin {
    std::vector<double> by_zone{0};
    const Column* field = nullptr;
    std::vector<double> steps{};  // rising: the few thicknesses that a mean of the field is rounded to

    // `mean` is of the field, over the paying rock that has a value.
    double thickness(int zone, std::optional<double> mean) const;
    std::vector<double> choices() const;  // every thickness that it may have, rising
};

using FieldMeans = std::array<std::optional<double>, 2>;  // for the hangingwall, then the footwall

struct Skins {
    std::array<WallSkin, 2> walls{};  // likewise
    bool hangingwall_is_far = true;   // of an upright stope
    double floor = 0, back = 0, ends = 0;

    const WallSkin& near_wall() const { return walls[hangingwall_is_far ? 1 : 0]; }
    const WallSkin& far_wall() const { return walls[hangingwall_is_far ? 0 : 1]; }
    double on_both_walls(int zone, const FieldMeans& means) const {
        return walls[0].thickness(zone, means[0]) + walls[1].thickness(zone, means[1]);
    }
    double thinnest_walls() const { return walls[0].choices().front() + walls[1].choices().front(); }
    double thickest_walls() const { return walls[0].choices().back() + walls[1].choices().back(); }
    bool has_fields() const { return walls[0].field != nullptr || walls[1].field != nullptr; }
    bool vary() const { return thinnest_walls() < thickest_walls(); }
    bool has_rim() const { return floor + back + ends > 0; }
    bool any() const { return thickest_walls() > 0 || has_rim(); }

    // The thickest on the low and on the high side of an upright stope, along each axis.
    Vec3 below(int across_axis) const;
    Vec3 above(int across_axis) const;
};

// The steps for these thicknesses: their own values if they are few, and otherwise even ones over their range.
std::vector<double> steps_of(std::span<const double> thicknesses);

}  // namespace stopewright
