// The limits on a stope's shape that may change from place to place: by zone, and by a field of the model.
#pragma once

#include <span>

#include "core/foundation/site/site.h"

namespace stopewright {

namespace limit {
// Those that a stope must reach come first.
enum Name {
    least_width,
    footwall_dip,
    hangingwall_dip,
    most_width,
    hangingwall_radius,
    footwall_radius,
    back_radius,
    end_radius,
    count
};
constexpr bool is_least(int name) { return name < most_width; }
}  // namespace limit

using ShapeLimits = std::array<double, limit::count>;  // 0 or infinite where there is none

// Over some paying rock: for each limit's field, the volume that has a value, and volume x value; and last the whole
// volume. They add up.
using FieldSums = std::array<double, 2 * limit::count + 1>;

struct LocalLimits {
    std::vector<ShapeLimits> by_zone;
    std::array<const Column*, limit::count> fields{};

    bool has_fields() const;
    bool has_radii() const;
    std::vector<int> sums_in_use() const;  // none without fields

    // Each field's mean, in which rock that has no value counts at the zone's number, if there is one. A positive
    // `margin` makes the means stricter by that share.
    ShapeLimits of(int zone, const FieldSums& sums, double margin = 0) const;
    ShapeLimits loosest(const Site& site, int zone, std::span<const std::uint32_t> rows) const;

    void add(const Site& site, std::size_t row, double volume, FieldSums& sums) const;
    FieldSums sums_in(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows) const;
    // A grid for each of the sums in use.
    std::vector<Grid<double>> sums_over(const Site& site, const Lattice& lattice,
                                        std::span<const std::uint32_t> rows) const;
};

}  // namespace stopewright
