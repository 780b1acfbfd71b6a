// Stopes around raises, after Bai, Marcotte and Simon.
#pragma once

#include "core/foundation/layout/layout.h"
#include "core/foundation/site/site.h"

namespace stopewright {

// In the framework's axes.
struct Raise {
    double x = 0, y = 0;  // half way up
    double bottom = 0, top = 0, radius = 0;
    double lean_x = 0, lean_y = 0;  // sideways, for each metre up
    int body = 0;                   // the ore body that it draws from

    Vec3 at(double z) const {
        return {x + lean_x * (z - (bottom + top) / 2), y + lean_y * (z - (bottom + top) / 2), z};
    }
    double length() const { return stopewright::length(at(top) - at(bottom)); }
    auto operator<=>(const Raise&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm in clang-tidy 14
};

struct RaiseRules {
    std::optional<int> count;  // none to add raises while they pay
    Interval height;
    double max_radius = 0;
    double footwall_dip = 63, hangingwall_dip = 45;
    double width_share = 1.0 / 3;  // the width that a block at the full radius needs, over that radius
    double max_lean = 0;
    std::optional<double> resolution;
    std::optional<Divisions> levels;
    double cost_per_metre = 0, cost_per_access = 0;
    std::vector<Raise> fixed, starts;
};

Layout solve_raises(const Site& site, const RaiseRules& rules, const Watch& watch);

}  // namespace stopewright
