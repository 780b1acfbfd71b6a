#include "core/foundation/geometry/mesh.h"

#include <algorithm>

namespace stopewright {

constexpr std::array<std::array<int, 4>, 6> hexahedron_faces{
    {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}};

void Mesh::add_face(std::span<const int> ring) {
    for (std::size_t n = 2; n < ring.size(); ++n) triangles.push_back({ring[0], ring[n - 1], ring[n]});
}

void Mesh::append(const Mesh& other) {
    const int first = static_cast<int>(points.size());
    points.insert(points.end(), other.points.begin(), other.points.end());
    for (const Triangle& t : other.triangles) triangles.push_back({t[0] + first, t[1] + first, t[2] + first});
}

void Mesh::turn_inside_out() {
    for (Triangle& t : triangles) std::swap(t[1], t[2]);
}

Box bounds(std::span<const Vec3> points) {
    Box box;
    for (const Vec3& point : points) box.add(point);
    return box;
}

double area(const Mesh& mesh) {
    double sum = 0;
    for (const Triangle& t : mesh.triangles) {
        const auto [a, b, c] = mesh.corners(t);
        sum += length(cross(b - a, c - a));
    }
    return sum / 2;
}

Bulk bulk(const Mesh& solid) {
    if (solid.triangles.empty()) return {};
    // About a point of the solid: seven-digit northings would cancel the answer away.
    const Vec3 base = solid.points[solid.triangles[0][0]];
    Bulk six_times;
    for (const Triangle& t : solid.triangles) {
        const Vec3 a = solid.points[t[0]] - base, b = solid.points[t[1]] - base, c = solid.points[t[2]] - base;
        const double volume = dot(a, cross(b, c));
        six_times.volume += volume;
        six_times.moment += (a + b + c) * (volume / 4);
    }
    return {six_times.volume / 6, (six_times.moment + base * six_times.volume) * (1.0 / 6)};
}

bool is_same_solid(const Mesh& one, const Mesh& other) {
    constexpr double rounding = 1e-3;
    const auto has_corners_of = [](const Mesh& mesh, const Mesh& wanted) {
        return std::ranges::all_of(wanted.points, [&](Vec3 corner) {
            return std::ranges::any_of(mesh.points, [&](Vec3 own) { return length(own - corner) < rounding; });
        });
    };
    if (!bounds(one.points).grown(rounding).holds(bounds(other.points))) return false;
    // Two solids with the same corners differ in volume if a face is folded about its other diagonal.
    return has_corners_of(one, other) && has_corners_of(other, one) &&
           std::abs(bulk(one).volume - bulk(other).volume) < rounding / 2 * area(one);
}

Mesh placed(Mesh mesh, const Placement& placement) {
    for (Vec3& point : mesh.points) point = placement(point);
    return mesh;
}

Mesh hexahedron(const std::array<Vec3, 8>& corners, const std::array<bool, 6>& flipped) {
    Mesh mesh{{corners.begin(), corners.end()}, {}};
    for (std::size_t n = 0; n < 6; ++n) {
        std::array<int, 4> face = hexahedron_faces[n];
        if (flipped[n]) std::rotate(face.begin(), face.begin() + 1, face.end());
        mesh.add_face(face);
    }
    return mesh;
}

bool is_hexahedron(const Mesh& mesh) {
    if (mesh.points.size() != 8 || mesh.triangles.size() != 12) return false;
    for (std::size_t n = 0; n < 12; ++n)
        for (const int corner : mesh.triangles[n])
            if (std::ranges::count(hexahedron_faces[n / 2], corner) == 0) return false;
    return true;
}

Mesh box_mesh(const Box& box) {
    std::array<Vec3, 8> corners;
    for (unsigned n = 0; n < 8; ++n) corners[n] = box.corner(n);
    return hexahedron(corners);
}

}  // namespace stopewright
