#include "core/schedule/plan/like_plan.h"

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/mesh.h"
#include "core/foundation/geometry/point_index.h"

namespace stopewright::planning {

std::vector<double> order_like(std::span<const StopeTurn> turns, const Network& network) {
    std::vector<Vec3> centres;
    for (const StopeTurn& turn : turns) centres.push_back(coordinates(turn.centre));
    const PointIndex index(std::move(centres));
    std::vector<double> order(network.activities.size(), infinity);
    for (std::size_t n = 0; n < order.size(); ++n) {
        const Activity& activity = network.activities[n];
        if (activity.kind != Activity::Kind::stope && activity.kind != Activity::Kind::drive_in_ore) continue;
        const Vec3 centre = bounds(coordinates(network.design.stopes[activity.stope].solid).points).centre();
        if (const StopeTurn& nearest = turns[index.nearest(centre)]; nearest.order > 0) order[n] = nearest.order;
    }
    return order;
}

}  // namespace stopewright::planning
