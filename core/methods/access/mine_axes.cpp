#include "core/methods/access/mine_axes.h"

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/rounding.h"

namespace stopewright::access {

MineAxes::MineAxes(Vec3 origin, Vec3 strike)
    : to_world_{{{{strike.x, -strike.y, 0}, {strike.y, strike.x, 0}, {0, 0, 1}}}, {origin.x, origin.y, 0}},
      from_world_(to_world_.inverse()) {}

Vec3 MineAxes::direction_from_world(Vec3 direction) const {
    const Vec3 turned = from_world_.turn(direction);
    return {std::round(turned.x * 1e12) / 1e12, std::round(turned.y * 1e12) / 1e12, turned.z};
}

Mesh MineAxes::from_world(Mesh mesh) const {
    for (Vec3& point : mesh.points) {
        const Vec3 turned = from_world_(point);
        point = {std::round(turned.x * 1000) / 1000, std::round(turned.y * 1000) / 1000, point.z};
    }
    return mesh;
}

Surroundings MineAxes::from_world(Surroundings around) const {
    for (Barrier& barrier : around.barriers) barrier.solids = from_world(std::move(barrier.solids));
    around.surface = from_world(std::move(around.surface));
    return around;
}

Access MineAxes::from_world(Access rules) const {
    const auto move = [&](WorldPoint& point) { point = world_point(to_micrometre(from_world_(coordinates(point)))); };
    if (rules.portal) move(*rules.portal);
    if (rules.portal_bearing) *rules.portal_bearing += bearing_of(from_world_.turn({0, 1, 0}));
    for (CentreLine& line : rules.lines) std::ranges::for_each(line.points, move);
    std::ranges::for_each(rules.decline.through, move);
    for (ServiceRaise& raise : rules.raises) {
        if (!raise.at) continue;
        const Vec3 place = from_world_({(*raise.at)[0], (*raise.at)[1], 0});
        raise.at = {place.x, place.y};
    }
    rules.avoid.clear();
    rules.surface.clear();
    return rules;
}

}  // namespace stopewright::access
