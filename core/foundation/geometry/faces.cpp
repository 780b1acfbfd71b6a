#include "core/foundation/geometry/faces.h"

namespace stopewright {

void add_any_face(Mesh& mesh, std::vector<int> ring) {
    if (ring.size() <= 3) return mesh.add_face(ring);
    const std::vector<Vec3>& points = mesh.points;
    const auto turn_of = [&](int a, int b, int c) { return cross(points[b] - points[a], points[c] - points[a]); };
    Vec3 normal;
    for (std::size_t n = 2; n < ring.size(); ++n) normal += turn_of(ring[0], ring[n - 1], ring[n]);
    const double none = 1e-12 * dot(normal, normal);
    const auto turn = [&](int a, int b, int c) { return dot(turn_of(a, b, c), normal); };
    bool fans = true;
    for (std::size_t n = 2; n < ring.size(); ++n) fans = fans && turn(ring[0], ring[n - 1], ring[n]) >= -none;

    // Ears are cut off: corners whose triangle holds no other. A face that crosses itself runs out of them.
    for (std::size_t at = 0, misses = 0; !fans && ring.size() > 3 && misses < ring.size(); at %= ring.size()) {
        const int a = ring[(at + ring.size() - 1) % ring.size()], b = ring[at], c = ring[(at + 1) % ring.size()];
        const auto is_inside = [&](int p) {
            return turn(a, b, p) >= -none && turn(b, c, p) >= -none && turn(c, a, p) >= -none &&
                   points[p] != points[a] && points[p] != points[b] && points[p] != points[c];
        };
        if (turn(a, b, c) > none && std::ranges::none_of(ring, is_inside)) {
            mesh.triangles.push_back({a, b, c});
            ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(at));
            misses = 0;
        } else {
            ++misses;
        }
        ++at;
    }
    mesh.add_face(ring);
}

Mesh rod_between(Vec3 from, Vec3 to) {
    constexpr double half = 0.0005;
    const Vec3 along = length(to - from) > 0 ? (to - from) * (1 / length(to - from)) : Vec3{1, 0, 0};
    const Vec3 beside = cross(std::abs(along.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{1, 0, 0}, along);
    const Vec3 side = beside * (half / length(beside)), up = cross(along, side);
    std::array<Vec3, 8> corners;
    for (unsigned n = 0; n < 8; ++n)
        corners[n] = (n % 2 == 0 ? from - along * half : to + along * half) + side * ((n & 2U) == 0 ? -1 : 1) +
                     up * (n < 4 ? -1 : 1);
    return hexahedron(corners);
}

}  // namespace stopewright
