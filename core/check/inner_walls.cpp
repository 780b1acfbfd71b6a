// The walls that two stopes share under `inner_walls: upright`.
#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

// Whether the far side of the first lies against the near side of the second, wherever they are in line.
bool lie_against_each_other(const Inspection& in, const Body& before, const Body& after, double least_tilt) {
    constexpr double least_share = 0.01;  // of the smaller stope's side: more than the rounding of an edge leaves
    const Vec3 size = lowest(before.box().size(), after.box().size());
    const Spread apart = spread(before, after, in.axes.across, 1, least_tilt);
    return apart.area > least_share * size[in.axes.strike] * size[in.axes.up] && apart.least > -slack &&
           apart.most < slack;
}

// The most that any triangle of one wall leans, in degrees from upright. `way` is 1 for the far wall, and -1 for the
// near.
double lean_of_wall(const Inspection& in, const Subject& stope, int way) {
    double lean = 0;
    for (const Face& face : stope.solid.faces()) {
        const Vec3 normal = unit_normal(face);
        if (way * normal[in.axes.across] > stope.least_wall_tilt)
            lean = std::max(lean, degrees(std::asin(std::min(1.0, std::abs(normal.z)))));
    }
    return lean;
}

}  // namespace

void find_shared_walls(Inspection& in, const BoxIndex& index) {
    in_parallel(in.stopes.size(), [&](std::size_t n) {
        Subject& stope = in.stopes[n];
        index.near(stope.solid.box().grown(slack), [&](std::size_t next) {
            const Subject& other = in.stopes[next];
            if (next == n || stope.is_drive || other.is_drive) return;
            const double least_tilt = std::min(stope.least_wall_tilt, other.least_wall_tilt);
            for (const int way : {-1, 1}) {
                const Subject &before = way > 0 ? stope : other, &after = way > 0 ? other : stope;
                if (!lie_against_each_other(in, before.solid, after.solid, least_tilt)) continue;
                stope.shares_wall_with.push_back(other.number);
                stope.is_wall_shared[way > 0 ? 1 : 0] = true;
                const std::string& name = in.design.stopes[other.number].name;
                if (const double lean = lean_of_wall(in, stope, way); lean > angle_slack)
                    in.add(stope, "inner_walls",
                           "the wall that it shares with {} leans by {:.1f} degrees, and must be upright", name, lean);
                if (!lie_against_each_other(in, before.as_designed(), after.as_designed(), least_tilt))
                    in.add(stope, "inner_walls", "the wall that it shares with {} has a skin", name);
            }
        });
    });
}

}  // namespace stopewright::checking
