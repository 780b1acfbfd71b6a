#include "core/foundation/site/local_limits.h"

namespace stopewright {

bool LocalLimits::has_fields() const { return std::ranges::count(fields, nullptr) < limit::count; }

bool LocalLimits::has_radii() const {
    for (int name = limit::hangingwall_radius; name < limit::count; ++name)
        if (fields[name] != nullptr ||
            std::ranges::any_of(by_zone, [&](const ShapeLimits& limits) { return limits[name] < infinity; }))
            return true;
    return false;
}

std::vector<int> LocalLimits::sums_in_use() const {
    std::vector<int> used;
    for (int name = 0; name < limit::count; ++name)
        if (fields[name] != nullptr) used.insert(used.end(), {name, limit::count + name});
    if (!used.empty()) used.push_back(2 * limit::count);
    return used;
}

ShapeLimits LocalLimits::of(int zone, const FieldSums& sums, double margin) const {
    constexpr double some_rock = 1e-2;  // more than rounded faces and summed tables leave
    ShapeLimits limits = by_zone[zone];
    for (int name = 0; name < limit::count; ++name) {
        const double valued = sums[name], weighted = sums[limit::count + name];
        if (fields[name] == nullptr || valued < some_rock) continue;
        const double rest = limits[name] < infinity ? std::max(0.0, sums.back() - valued) : 0;
        const double mean = rest > 0 ? (weighted + rest * limits[name]) / (valued + rest) : weighted / valued;
        limits[name] = mean * (limit::is_least(name) ? 1 + margin : 1 - margin);
    }
    return limits;
}

ShapeLimits LocalLimits::loosest(const Site& site, int zone, std::span<const std::uint32_t> rows) const {
    ShapeLimits limits = by_zone[zone];
    for (int name = 0; name < limit::count; ++name) {
        if (fields[name] == nullptr) continue;
        Interval found{infinity, -infinity};
        for (const std::uint32_t row : rows) {
            if (!site.could_pay(row)) continue;
            const double own = is_absent((*fields[name])[row]) ? limits[name] : (*fields[name])[row];
            found = {std::min(found.low, own), std::max(found.high, own)};
        }
        if (found.length() >= 0) limits[name] = limit::is_least(name) ? found.low : found.high;
    }
    return limits;
}

void LocalLimits::add(const Site& site, std::size_t row, double volume, FieldSums& sums) const {
    if (!site.could_pay(row)) return;
    sums.back() += volume;
    for (int name = 0; name < limit::count; ++name) {
        if (fields[name] == nullptr || is_absent((*fields[name])[row])) continue;
        sums[name] += volume;
        sums[limit::count + name] += volume * (*fields[name])[row];
    }
}

FieldSums LocalLimits::sums_in(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows) const {
    FieldSums sums{};
    if (!has_fields()) return sums;
    const RowClipper clipper(solid, site.model_to_framework);
    for (const std::uint32_t row : rows) add(site, row, clipper.inside(site.block(row)).volume, sums);
    return sums;
}

std::vector<Grid<double>> LocalLimits::sums_over(const Site& site, const Lattice& lattice,
                                                 std::span<const std::uint32_t> rows) const {
    const std::vector<int> used = sums_in_use();
    if (used.empty()) return {};
    std::vector grids(used.size(), Grid<double>(lattice.shape()));
    const LatticeCutter cutter(lattice, site.model_to_framework);
    for (const std::uint32_t row : rows) {
        FieldSums unit{};
        add(site, row, 1, unit);
        if (unit.back() == 0) continue;
        cutter.cut(site.block(row), grids[0].all(), [&](Cell c, double volume, Vec3) {
            for (std::size_t n = 0; n < used.size(); ++n) grids[n][c] += volume * unit[used[n]];
        });
    }
    return grids;
}

}  // namespace stopewright
