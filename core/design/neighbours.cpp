#include "core/design/neighbours.h"

#include "core/design/ledger.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/clipper.h"
#include "core/foundation/geometry/polygon.h"

namespace stopewright {
namespace {

struct FacedSolid {
    explicit FacedSolid(const WorldMesh& solid) : mesh(coordinates(solid)), box(bounds(mesh.points)) {
        std::vector<Box> boxes;
        for (const Triangle& triangle : mesh.triangles) {
            const std::array<Vec3, 3> corners = mesh.corners(triangle);
            const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
            normals.push_back(normal * (1 / std::max(1e-12, length(normal))));
            boxes.push_back(bounds(corners));
        }
        faces = BoxIndex(boxes);
    }

    Mesh mesh;
    Box box;
    std::vector<Vec3> normals;  // of each triangle, outwards
    BoxIndex faces;
};

// The areas over which one solid's faces look at another's.
struct FacingAreas {
    double all = 0, ends = 0;
    double upwards = 0;  // less any that look down
};

constexpr double deepest_overlap = 1;  // of faces that are still taken to look at each other, as drawn ones may

// The part of `own` from which `other` is seen straight ahead, within `reach`.
double area_facing(const std::array<Vec3, 3>& own, Vec3 normal, const std::array<Vec3, 3>& other, double reach) {
    Polygon seen{{other[0] - own[0], other[1] - own[0], other[2] - own[0]}, 3};
    seen.keep_where([&](Vec3 point) { return reach - dot(normal, point); });
    seen.keep_where([&](Vec3 point) { return deepest_overlap + dot(normal, point); });
    for (int side = 0; side < 3; ++side) {
        const Vec3 inwards = cross(normal, own[(side + 1) % 3] - own[side]);
        seen.keep_where([&](Vec3 point) { return dot(inwards, point - (own[side] - own[0])); });
    }
    double area = 0;
    seen.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double) { area += dot(cross(b - a, c - a), normal) / 2; });
    return std::abs(area);
}

FacingAreas areas_between(const FacedSolid& own, const FacedSolid& other, double reach, Vec3 strike) {
    constexpr double least_of_a_floor = 0.75;  // of the normal, upright: a wall that dips at 45 degrees has less
    constexpr double least_of_an_end = 0.75;   // likewise along strike
    FacingAreas areas;
    own.faces.near(other.box.grown(reach), [&](int face) {
        const std::array<Vec3, 3> corners = own.mesh.corners(own.mesh.triangles[face]);
        const Vec3 normal = own.normals[face];
        other.faces.near(bounds(corners).grown(std::max(reach, deepest_overlap)), [&](int opposite) {
            const Vec3 back = other.normals[opposite];
            if (dot(normal, back) > -1e-3) return;
            const double area = area_facing(corners, normal, other.mesh.corners(other.mesh.triangles[opposite]), reach);
            areas.all += area;
            if (std::abs(dot(normal, strike)) > least_of_an_end) areas.ends += area;
            if (std::min(std::abs(normal.z), std::abs(back.z)) > least_of_a_floor)
                areas.upwards += std::copysign(area, normal.z);
        });
    });
    return areas;
}

bool share_ground(const FacedSolid& one, const FacedSolid& other) {
    const Box both = common(one.box, other.box);
    return both.volume() > 1 && Clipper(one.mesh).shared_with(other.mesh, both) > 1;
}

}  // namespace

std::vector<NeighbourPair> neighbours_in(const Design& design, double distance,
                                         const std::function<bool(const Stope&)>& counts) {
    using Contact = NeighbourPair::Contact;
    constexpr double rounding = 0.005;  // hosts write millimetres
    constexpr double least_area = 0.5;  // less is a corner, or a sliver that rounding has made
    const double reach = distance + rounding;
    std::vector<FacedSolid> solids;
    std::vector<Box> boxes;
    for (const Stope& stope : design.stopes) boxes.push_back(solids.emplace_back(stope.solid).box);
    const BoxIndex index(boxes);

    std::vector<std::vector<NeighbourPair>> by_stope(solids.size());
    in_parallel(solids.size(), [&](std::size_t number) {
        const int own = static_cast<int>(number);
        if (counts && !counts(design.stopes[own])) return;
        const Vec3 strike = design.ledger->strike_of(number);
        index.near(boxes[own].grown(reach), [&](int other) {
            if (other <= own || (counts && !counts(design.stopes[other]))) return;
            const FacingAreas there = areas_between(solids[own], solids[other], reach, strike);
            const FacingAreas back = areas_between(solids[other], solids[own], reach, strike);
            if (std::max(there.all, back.all) < least_area && !share_ground(solids[own], solids[other])) return;
            if (there.upwards > least_area) {
                by_stope[own].push_back({own, other, Contact::stacked});
            } else if (there.upwards < -least_area) {
                by_stope[own].push_back({other, own, Contact::stacked});
            } else {
                by_stope[own].push_back(
                    {own, other, there.ends > there.all / 2 ? Contact::along_strike : Contact::other});
            }
        });
    });
    std::vector<NeighbourPair> pairs;
    for (const std::vector<NeighbourPair>& own : by_stope) pairs.insert(pairs.end(), own.begin(), own.end());
    return pairs;
}

}  // namespace stopewright
