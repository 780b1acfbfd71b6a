#include "core/foundation/rules/region.h"

#include <map>

#include "core/foundation/geometry/distance.h"

namespace stopewright {
namespace {

double plan_area(const Polyline& outline) {
    double twice = 0;
    const std::vector<Vec3>& p = outline.points;
    for (std::size_t n = 2; n < p.size(); ++n) twice += cross(p[n - 1] - p[0], p[n] - p[0]).z;
    return twice / 2;
}

bool encloses(const Polyline& outline, Vec3 point) {
    bool inside = false;
    for (std::size_t n = 1; n < outline.points.size(); ++n) {
        const Vec3 a = outline.points[n - 1], b = outline.points[n];
        if ((a.y > point.y) != (b.y > point.y) && point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y))
            inside = !inside;
    }
    return inside;
}

// Outlines drawn at different elevations, such as a pillar's floor and back, are not holes in each other.
bool is_hole_in(const Polyline& inner, const Polyline& outer) {
    const Box a = bounds(inner.points), b = bounds(outer.points);
    return a.low.z < b.high.z + 0.01 && b.low.z < a.high.z + 0.01 &&
           std::abs(plan_area(inner)) < std::abs(plan_area(outer)) &&
           std::ranges::all_of(inner.points, [&](Vec3 p) { return encloses(outer, p); });
}

}  // namespace

Region::Region(const Mesh& solid, double standoff, const Mesh* rim) : clipper_(solid), standoff_(standoff) {
    if (standoff == 0) return;
    const Mesh& faces = rim != nullptr ? *rim : solid;
    std::vector<Box> boxes;
    for (const Triangle& triangle : faces.triangles) {
        rim_.push_back(faces.corners(triangle));
        boxes.push_back(bounds(rim_.back()));
    }
    rim_index_ = BoxIndex(boxes);
}

bool Region::touches(const Box& box) const {
    bool touched = volume_in(box) > box.volume() * 1e-7;
    rim_index_.near(box.grown(standoff_),
                    [&](int n) { touched = touched || distance(box, rim_[n]) < standoff_ - 1e-6; });
    return touched;
}

Prism prism_of(std::span<const Polyline> outlines, double bottom, double top) {
    Prism prism;
    for (const Polyline& outline : outlines) {
        const int count = static_cast<int>(outline.points.size()) - 1;
        Mesh mesh;
        for (const double z : {bottom, top})
            for (int n = 0; n < count; ++n) mesh.points.push_back({outline.points[n].x, outline.points[n].y, z});
        for (int n = 0; n < count; ++n)
            mesh.add_face(std::array{n, (n + 1) % count, count + (n + 1) % count, count + n});
        prism.walls.append(mesh);
        for (int n = 2; n < count; ++n) {
            mesh.triangles.push_back({0, n, n - 1});
            mesh.triangles.push_back({count, count + n - 1, count + n});
        }
        const auto depth =
            std::ranges::count_if(outlines, [&](const Polyline& other) { return is_hole_in(outline, other); });
        if ((plan_area(outline) > 0) != (depth % 2 == 0)) mesh.turn_inside_out();
        prism.solid.append(mesh);
    }
    return prism;
}

Mesh ground_beneath(const Mesh& surface, double depth, double bottom) {
    Mesh ground;
    const int count = static_cast<int>(surface.points.size());
    for (const Vec3& p : surface.points) ground.points.push_back({p.x, p.y, p.z - depth});
    for (const Vec3& p : surface.points) ground.points.push_back({p.x, p.y, std::min(bottom, p.z - depth)});
    std::map<std::pair<int, int>, int> rim;  // edges that no opposite edge cancels
    for (Triangle t : surface.triangles) {
        const auto [a, b, c] = surface.corners(t);
        if (cross(b - a, c - a).z < 0) std::swap(t[1], t[2]);
        ground.triangles.push_back(t);
        ground.triangles.push_back({t[0] + count, t[2] + count, t[1] + count});
        for (int n = 0; n < 3; ++n) rim[std::minmax(t[n], t[(n + 1) % 3])] += t[n] < t[(n + 1) % 3] ? 1 : -1;
    }
    for (const auto& [edge, uses] : rim) {
        const auto [from, to] = uses > 0 ? edge : std::pair(edge.second, edge.first);
        for (int n = 0; n < std::abs(uses); ++n) ground.add_face(std::array{to, from, from + count, to + count});
    }
    return ground;
}

}  // namespace stopewright
