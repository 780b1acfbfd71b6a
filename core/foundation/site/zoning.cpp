#include "core/foundation/site/zoning.h"

#include <functional>

namespace stopewright {
namespace {

// Fills `volumes` for a piece of a row, given how to measure it in a zone of solids.
template <class InSolids>
void share(const Site& site, std::size_t row, double volume, std::span<double> volumes, InSolids&& in_solids) {
    volumes[0] = volume;
    for (std::size_t zone = 1; zone < site.zones.size(); ++zone) {
        const PlacedRegion& region = *site.zones[zone].region;
        if (!site.may_hold(zone, row)) {
            volumes[zone] = 0;
        } else if (region.is_of_rows()) {
            const double offered = site.zones[zone].takes_the_rest ? volumes[0] : volume;
            volumes[zone] = region.has_row(row) ? offered : 0;
        } else {
            volumes[zone] = std::min(volume, in_solids(zone));
        }
        volumes[0] = std::max(0.0, volumes[0] - volumes[zone]);
    }
}

// Moves that share of each zone's volume to the zone of its secondaries, if it has one.
template <class SecondaryShare>
void share_between_stages(const Site& site, std::span<double> volumes, SecondaryShare&& share_of) {
    for (std::size_t zone = 0; zone < site.zones.size(); ++zone) {
        const PlacedZone& primaries = site.zones[zone];
        if (primaries.stage != Stope::Stage::primary) continue;
        volumes[primaries.secondaries] = volumes[zone] * share_of(primaries.staging);
        volumes[zone] -= volumes[primaries.secondaries];
    }
}

}  // namespace

void share_among_zones(const Site& site, std::size_t row, const Box& cell, double volume, std::span<double> volumes) {
    const Box reach = common(cell, site.reach_of(row));
    share(site, row, volume, volumes, [&](std::size_t zone) {
        const PlacedRegion& region = *site.zones[zone].region;
        const double in_reach = region.volume_in(reach);
        if (site.model_to_framework.is_unturned() || in_reach == 0) return in_reach;
        return region.clipper().shared_with(placed(site.block(row), site.model_to_framework), reach);
    });
    share_between_stages(site, volumes, [&](const Staging& staging) { return staging.secondary_share(reach); });
}

bool is_in_open_zone(const Site& site, std::size_t row) {
    if (std::ranges::none_of(site.zones, [](const PlacedZone& zone) { return zone.limits.is_closed(); })) return true;
    const double whole = site.block(row).volume();
    std::vector<double> volumes(site.zones.size());
    share_among_zones(site, row, site.reach_of(row), whole, volumes);
    for (std::size_t zone = 0; zone < volumes.size(); ++zone)
        if (volumes[zone] > 1e-6 * whole && !site.zones[zone].limits.is_closed()) return true;
    return false;
}

Rows ore_to_mine(const Site& site) {
    Rows ore;
    for (std::uint32_t row = 0; row < site.rows(); ++row)
        if (site.could_pay(row) && !site.bars_row(row) && is_in_open_zone(site, row)) ore.push_back(row);
    return ore;
}

int zone_of(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows) {
    const std::size_t count = site.zones.size();
    if (count == 1) return 0;
    const RowClipper clipper(solid, site.model_to_framework);
    std::vector<double> paying(count), unpaying(count), piece(count);
    for (const std::uint32_t row : rows) {
        const double volume = clipper.inside(site.block(row)).volume;
        if (volume == 0) continue;
        share(site, row, volume, piece,
              [&](std::size_t zone) { return clipper.shared_with(*site.zones[zone].in_rows, site.block(row)); });
        std::vector<double>& sums = site.could_pay(row) ? paying : unpaying;
        std::ranges::transform(sums, piece, sums.begin(), std::plus());
    }
    std::vector<double>& volumes = std::ranges::max(paying) > 0 ? paying : unpaying;
    const Vec3 centre = bounds(solid.points).centre();
    share_between_stages(site, volumes, [&](const Staging& staging) { return staging.is_secondary(centre) ? 1 : 0; });
    return main_zone(count, bulk(solid).volume, [&](std::size_t zone) { return volumes[zone]; });
}

}  // namespace stopewright
