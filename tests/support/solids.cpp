#include "support/solids.h"

#include <map>
#include <set>
#include <sstream>

namespace stopewright::test {

Box Solid::box() const {
    Box all;
    for (const auto& face : faces)
        for (const Vec3& corner : face) all.add(corner);
    return all;
}

double Solid::volume() const {
    double sum = 0;
    for (const auto& [a, b, c] : faces) sum += dot(a - faces[0][0], cross(b - a, c - a)) / 6;
    return sum;
}

bool Solid::is_closed() const {
    std::set<std::pair<int, int>> edges;
    for (const auto& t : indexes)
        for (int n = 0; n < 3; ++n)
            if (!edges.emplace(t[n], t[(n + 1) % 3]).second) return false;
    return std::ranges::all_of(edges, [&](const auto& e) { return edges.contains({e.second, e.first}); });
}

bool Solid::is_manifold() const {
    std::map<int, std::map<int, int>> fans;
    for (const auto& t : indexes)
        for (int n = 0; n < 3; ++n) fans[t[n]][t[(n + 1) % 3]] = t[(n + 2) % 3];
    return is_closed() && std::ranges::all_of(fans, [](const auto& entry) {
               const std::map<int, int>& fan = entry.second;
               std::size_t steps = 1;
               for (int at = fan.begin()->second; at != fan.begin()->first; at = fan.at(at)) ++steps;
               return steps == fan.size();
           });
}

std::vector<double> Solid::crossings(Vec3 point, int axis) const {
    Vec3 along;
    along[axis] = 1;
    point += Vec3{1.3e-7, 3.1e-7, 7.7e-7};  // off edges and diagonals
    std::vector<double> found;
    for (const auto& [a, b, c] : faces) {
        const double whole = dot(cross(b - a, c - a), along);
        if (std::abs(whole) < 1e-12) continue;
        const double s = dot(cross(point - a, c - a), along) / whole, t = dot(cross(b - a, point - a), along) / whole;
        if (s >= 0 && t >= 0 && s + t <= 1) found.push_back((a + (b - a) * s + (c - a) * t)[axis]);
    }
    std::ranges::sort(found);
    return found;
}

bool Solid::holds(Vec3 point) const {
    return std::ranges::count_if(crossings(point, 2), [&](double z) { return z > point.z; }) % 2 == 1;
}

Vec3 unit_normal(const std::array<Vec3, 3>& face) {
    const Vec3 normal = cross(face[1] - face[0], face[2] - face[0]);
    return normal * (1 / length(normal));
}

std::vector<Solid> solids_in(const std::string& obj_text) {
    std::istringstream text(obj_text);
    std::vector<Solid> solids;
    std::vector<Vec3> points(1);
    for (std::string word; text >> word;) {
        if (word == "o") text >> solids.emplace_back().name;
        if (word == "v") {
            Vec3& p = points.emplace_back();
            text >> p.x >> p.y >> p.z;
        }
        if (word == "f") {
            auto& t = solids.back().indexes.emplace_back();
            text >> t[0] >> t[1] >> t[2];
            solids.back().faces.push_back({points.at(t[0]), points.at(t[1]), points.at(t[2])});
        }
    }
    return solids;
}

}  // namespace stopewright::test
