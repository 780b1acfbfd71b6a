// Room-and-pillar: the height and the gradient of each panel, that it hangs together, and that its pillars are whole.
#include "core/check/entered.h"
#include "core/check/inspection.h"
#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

void check_floor_and_back(Inspection& in, const RoomAndPillarMethod& method, const Subject& panel) {
    constexpr double least_upward = 0.3;  // of the normal of a floor or a back
    for (const Face& face : panel.solid.faces()) {
        const Vec3 normal = unit_normal(face);
        if (std::abs(normal.z) < least_upward) continue;
        const double gradient = std::max(std::abs(normal.x), std::abs(normal.y)) / std::abs(normal.z);
        if (gradient > method.max_gradient + radians(angle_slack))
            in.add(panel, "room_and_pillar.max_gradient", "its {} slopes at {:.3g}, and may at {:g}",
                   normal.z < 0 ? "floor" : "back", gradient, method.max_gradient);
    }
    // A drawn solid does not say which part of it is skin.
    const double unknown_skins = panel.undiluted ? 0 : in.site.skins.thickest_walls();
    const Spread heights = spread(panel.as_designed(), panel.as_designed(), 2, -1, least_upward);
    if (heights.least < method.height.min - slack || heights.most > method.height.max + unknown_skins + slack)
        in.add(panel, "room_and_pillar.height", "it is from {:.4g} to {:.4g} high, and must be from {:g} to {:g}",
               heights.least, heights.most, method.height.min, method.height.max);
}

void check_in_one_piece(Inspection& in, const Subject& panel) {
    DisjointSets pieces(panel.mesh.points.size());
    for (const Triangle& triangle : panel.mesh.triangles) {
        pieces.join(triangle[0], triangle[1]);
        pieces.join(triangle[0], triangle[2]);
    }
    const int first = pieces.find(panel.mesh.triangles[0][0]);
    if (std::ranges::any_of(panel.mesh.triangles, [&](const Triangle& each) { return pieces.find(each[0]) != first; }))
        in.add(panel, "room_and_pillar", "its rooms do not connect");
}

// `crossing` is the low corner of any one.
void check_pillars(Inspection& in, const RoomAndPillarMethod& method, Vec3 crossing, const Subject& panel) {
    Vec3 size{0, 0, 0};
    size[in.axes.strike] = method.pillar[0];
    size[in.axes.up] = method.pillar[1];
    const Vec3 period = size + Vec3{method.room_width, method.room_width, 1};
    const Box& box = panel.solid.box();
    CellBox pillars{{0, 0, 0}, {0, 0, 1}};
    for (const int axis : {0, 1}) {
        pillars.low[axis] = static_cast<int>(std::floor((box.low[axis] - crossing[axis]) / period[axis]));
        pillars.high[axis] = static_cast<int>(std::ceil((box.high[axis] - crossing[axis]) / period[axis]));
    }
    for_each_cell(pillars, [&](Cell number) {
        const Vec3 corner{crossing.x + number[0] * period.x + method.room_width,
                          crossing.y + number[1] * period.y + method.room_width, box.low.z - 1};
        const Box pillar = Box{corner, corner + size + Vec3{0, 0, box.size().z + 2}}.grown(-slack);
        if (const double taken = volume_in(panel.solid, pillar); taken > Inspection::volume_slack(panel))
            in.add(panel, "room_and_pillar.pillar", "it takes a volume of {:.2f} from a pillar", taken);
    });
}

}  // namespace

// Panels that connect have one pattern. Their lowest X and Y are those of crossings, since each room has the crossing
// at its low end. Drawn panels need not, and so are held to a pattern only if the job says where it lies.
void check_rooms(Inspection& in) {
    const RoomAndPillarMethod& method = in.shape.room_and_pillar.value();
    std::vector<Stope> panels;
    for (const Subject& panel : in.stopes) {
        panels.push_back(in.design.stopes[panel.number]);
        panels.back().method = MiningMethod::room_and_pillar;
    }
    const std::vector<int> firsts = first_of_each_group(stopes_opening_into(panels));
    std::map<int, Box> extents;
    for (std::size_t n = 0; n < firsts.size(); ++n)
        if (!in.stopes[n].is_drawn) extents[firsts[n]].add(in.stopes[n].solid.box());

    in_parallel(in.stopes.size(), [&](std::size_t n) {
        const Subject& panel = in.stopes[n];
        check_floor_and_back(in, method, panel);
        check_in_one_piece(in, panel);
        if (method.offset) {
            Vec3 crossing = in.site.framework.origin;
            crossing[in.axes.strike] += (*method.offset)[0];
            crossing[in.axes.up] += (*method.offset)[1];
            check_pillars(in, method, crossing, panel);
        } else if (!panel.is_drawn) {
            check_pillars(in, method, extents.at(firsts[n]).low, panel);
        }
    });
    check_rock(in);
}

}  // namespace stopewright::checking
