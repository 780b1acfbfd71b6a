#include "core/foundation/geometry/slab.h"

#include <map>
#include <set>

namespace stopewright {
namespace {

using DirectedEdge = std::pair<int, int>;

// The edges that no other of the triangles runs back along.
std::vector<DirectedEdge> outer_edges_of(std::span<const Triangle> triangles) {
    std::set<DirectedEdge> edges;
    for (const Triangle& triangle : triangles)
        for (int side = 0; side < 3; ++side) edges.emplace(triangle[side], triangle[(side + 1) % 3]);
    std::vector<DirectedEdge> outer;
    for (const auto& [from, to] : edges)
        if (!edges.contains({to, from})) outer.emplace_back(from, to);
    return outer;
}

Vec3 normal_of(const Mesh& mesh, const Triangle& triangle) {
    const auto [a, b, c] = mesh.corners(triangle);
    return cross(b - a, c - a);
}

}  // namespace

Mesh slab_on(Mesh floor, std::span<const double> heights) {
    for (Triangle& triangle : floor.triangles)
        if (normal_of(floor, triangle).z < 0) std::swap(triangle[1], triangle[2]);

    const int up = static_cast<int>(floor.points.size());  // from a point of the floor to the one over it
    Mesh slab{floor.points, {}};
    for (int n = 0; n < up; ++n) slab.points.push_back(floor.points[n] + Vec3{0, 0, heights[n]});
    for (const auto& [a, b, c] : floor.triangles) {
        slab.triangles.push_back({a, c, b});
        slab.triangles.push_back({a + up, b + up, c + up});
    }
    for (const auto& [from, to] : outer_edges_of(floor.triangles))
        slab.add_face(std::array{from, to, to + up, from + up});
    return slab;
}

std::vector<std::vector<Vec3>> rims_of(const Mesh& slab, double way) {
    constexpr double least_upright_share = 0.5;  // of a face's normal; a wall has less
    std::vector<Triangle> faces;
    for (const Triangle& triangle : slab.triangles)
        if (const Vec3 normal = normal_of(slab, triangle); way * normal.z > least_upright_share * length(normal))
            faces.push_back(triangle);

    std::multimap<int, int> next;
    for (const auto& [from, to] : outer_edges_of(faces)) next.emplace(from, to);
    std::vector<std::vector<Vec3>> rings;
    while (!next.empty()) {
        std::vector<Vec3>& ring = rings.emplace_back();
        for (auto edge = next.begin(); edge != next.end();) {
            ring.push_back(slab.points[edge->first]);
            const int to = edge->second;
            next.erase(edge);
            edge = next.find(to);
        }
        if (way > 0) std::ranges::reverse(ring);
    }
    return rings;
}

}  // namespace stopewright
