#include "core/schedule/plan/like_plan.h"

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/mesh.h"
#include "core/foundation/geometry/point_index.h"

namespace stopewright::planning {
namespace {

bool mines_a_stope(const Activity& activity) {
    return activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore;
}

Vec3 centre_of_stope(const Stope& stope) { return bounds(coordinates(stope.solid).points).centre(); }

}  // namespace

std::vector<StopeTurn> turns_in(const Design& design, const Schedule& schedule) {
    std::vector<StopeTurn> turns;
    for (const Stope& stope : design.stopes) turns.push_back({world_point(centre_of_stope(stope))});
    for (const ScheduledWork& work : schedule.work)
        if (mines_a_stope(work.activity) && work.activity.stope < std::ssize(turns))  // any voids come after the stopes
            turns[work.activity.stope].day = work.start_day;
    return turns;
}

std::vector<double> days_like(std::span<const StopeTurn> turns, const Network& network) {
    std::vector<Vec3> centres;
    for (const StopeTurn& turn : turns) centres.push_back(coordinates(turn.centre));
    const PointIndex index(centres);
    std::vector<double> days;
    for (const Activity& activity : network.activities) {
        days.push_back(infinity);
        if (!mines_a_stope(activity) || turns.empty()) continue;
        days.back() =
            turns[index.nearest(centre_of_stope(network.design.stopes[activity.stope]))].day.value_or(infinity);
    }
    return days;
}

}  // namespace stopewright::planning
