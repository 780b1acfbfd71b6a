#include "core/methods/slices/drives.h"

#include "core/methods/slices/search/design_tube.h"
#include "core/methods/slices/solids.h"

namespace stopewright::slices {

DriveDesigner::DriveDesigner(const Site& site, const SliceRules& rules, const Drives& drives)
    : site_(site), height_(drives.height), floor_skin_(rules.skins.floor), has_skins_(rules.skins.any()) {
    constexpr double upright = 90;
    static_cast<PlacingRules&>(rules_) = rules;
    rules_.widths.assign(site.zones.size(), {drives.width, drives.width});
    rules_.footwall_dip = rules_.hangingwall_dip = upright;
    rules_.local.by_zone.assign(site.zones.size(),
                                {drives.width, upright, upright, drives.width, infinity, infinity, infinity, infinity});
    rules_.strike_angle = rules.strike_angle;
    for (WallSkin& wall : rules_.skins.walls) wall.by_zone.assign(site.zones.size(), 0);
    for (PlacedZone& zone : site_.zones) zone.limits = zone.limits.for_drives(drives.head_grade, site.rock);
}

double DriveDesigner::add_drives(std::vector<PlacedStope>& stopes, TubePlace place, const Watch& watch) const {
    const double low = floor_skin_, high = low + height_;  // above the tube's floor
    const std::array<double, 4> z = place.band(rules_, {0, 1}, {0, 1}).heights;
    const bool is_on_level = std::abs(place.box.low.z - place.whole_level.low) < 1e-6;
    if (!is_on_level || high > std::min(z[2] - z[0], z[3] - z[1]) + 1e-9) return 0;
    if (place.elevations) place.elevations = {{z[0] + low, z[1] + low, z[0] + high, z[1] + high}};
    place.box.high.z = place.box.low.z + high;
    place.box.low.z += low;
    place.skin_means.clear();
    place.is_too_open = false;

    const Tube tube(site_, rules_, place, stopes);
    Slices found;
    design_tube(tube, found, watch);
    for (PlacedStope& drive : stopes_of(tube, found, 0)) {
        drive.is_drive = true;
        if (has_skins_) drive.undiluted = drive.solid;
        stopes.push_back(std::move(drive));
    }
    return total_value(found);
}

}  // namespace stopewright::slices
