#include "core/foundation/site/rock_fingerprint.h"

#include <numeric>

#include "core/foundation/base/fingerprint.h"

namespace stopewright {
namespace {

void add_contents(const Contents& contents, Fingerprint& print) {
    for (const double amount : {contents.tonnes, contents.value, contents.graded, contents.waste, contents.over_cap,
                                contents.extra_head_grade})
        print.add_roughly(amount);
}

std::uint64_t row_fingerprint(const Site& site, const LocalLimits& local, std::uint32_t row) {
    Fingerprint print;
    print.add(site.block(row).in_model_axes()).add_bits(site.bars_row(row) ? 1 : 0);
    add_contents(site.rock.piece(row, 1, 0), print);
    for (std::size_t n = 0; site.zones[0].limits.needs_confidence() && n < site.rock.simulation_count(); ++n) {
        const Departure departure = site.rock.departure(row, n);
        print.add_roughly(departure.value).add_roughly(departure.graded);
    }
    for (const PlacedZone& zone : site.zones) {
        if (zone.region && zone.region->is_of_rows()) print.add_bits(zone.region->has_row(row) ? 1 : 0);
        if (!zone.ceded_rows.empty()) print.add_bits(zone.ceded_rows[row] ? 1 : 0);
    }
    for (const Column* field : local.fields)
        if (field != nullptr) print.add_roughly((*field)[row]);
    for (const WallSkin& wall : site.skins.walls)
        if (wall.field != nullptr) print.add_roughly((*wall.field)[row]);
    return print.value();
}

}  // namespace

std::uint64_t rock_fingerprint(const Site& site, const LocalLimits& local, const Box& box, const Rows& rows) {
    Fingerprint print;
    print.add(box);
    constexpr double farthest = 1e4;  // that a turn is felt at
    for (const Placement& placement : {site.framework.to_world.placement(), site.model_to_world.placement()})
        print.add(placement.shift).add(placement.rotation[0] * farthest).add(placement.rotation[1] * farthest);
    for (const double elevation : {0, 1}) add_contents(site.rock.piece(Rock::missing, 1, elevation), print);
    for (const PlacedZone& zone : site.zones) print.add(zone.limits.fixed_cost).add(zone.limits.extra_cost);
    if (const double fill_cost = site.zones[0].limits.fill_cost; fill_cost > 0) print.add(fill_cost);
    for (const PlacedZone& zone : site.zones)
        if (zone.limits.fill_cost != site.zones[0].limits.fill_cost) print.add(zone.limits.fill_cost);
    for (const WallSkin& wall : site.skins.walls)
        for (const double thickness : wall.steps) print.add_roughly(thickness);

    std::uint64_t of_rows = 0;
    for (const std::uint32_t row : rows) of_rows += row_fingerprint(site, local, row);
    return print.add_bits(of_rows).value();
}

std::uint64_t rock_fingerprint(const Site& site, const LocalLimits& local) {
    Rows all(site.rows());
    std::iota(all.begin(), all.end(), 0);
    return rock_fingerprint(site, local, site.framework.bounds(), all);
}

}  // namespace stopewright
