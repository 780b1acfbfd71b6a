#include "core/foundation/geometry/convex.h"

#include <numeric>

namespace stopewright {
namespace {

constexpr double plane_rounding = 1e-5;  // more than the rounding of a written corner

struct Plane {
    Vec3 point, normal;

    double height(Vec3 at) const {
        const double found = dot(at - point, normal);
        return std::abs(found) < plane_rounding ? 0 : found;
    }
};

Plane plane_of(const Convex::Face& face) {
    Vec3 normal;
    for (std::size_t n = 2; n < face.size(); ++n) normal += cross(face[n - 1] - face[0], face[n] - face[0]);
    return {face[0], length(normal) > 0 ? normal * (1 / length(normal)) : normal};
}

bool reaches_behind(const Convex& solid, const Plane& plane) {
    return std::ranges::any_of(solid.faces, [&](const Convex::Face& face) {
        return std::ranges::any_of(face, [&](Vec3 corner) { return plane.height(corner) < 0; });
    });
}

// The plane must pass through the solid.
Convex part_behind(const Convex& solid, const Plane& plane) {
    Convex part;
    Convex::Face cap;
    for (const Convex::Face& face : solid.faces) {
        Convex::Face kept;
        for (std::size_t n = 0; n < face.size(); ++n) {
            const Vec3 from = face[n], to = face[(n + 1) % face.size()];
            const double start = plane.height(from), end = plane.height(to);
            if (start <= 0) kept.push_back(from);
            if (start == 0) cap.push_back(from);
            if (start * end < 0) cap.push_back(kept.emplace_back(from + (to - from) * (start / (start - end))));
        }
        if (kept.size() >= 3) part.faces.push_back(std::move(kept));
    }
    if (cap.size() < 3) return part;
    Vec3 middle;
    for (const Vec3& point : cap) middle += (point - cap[0]) * (1.0 / static_cast<double>(cap.size()));
    middle += cap[0];
    const Vec3 first = cap[0] - middle, second = cross(plane.normal, first);
    std::ranges::stable_sort(cap, {},
                             [&](Vec3 p) { return std::atan2(dot(p - middle, second), dot(p - middle, first)); });
    cap.erase(std::unique(cap.begin(), cap.end(), [](Vec3 a, Vec3 b) { return length(a - b) < 1e-7; }), cap.end());
    if (cap.size() >= 3) part.faces.push_back(std::move(cap));
    return part;
}

}  // namespace

Box Convex::bounds() const {
    Box box;
    for (const Face& face : faces) box.add(stopewright::bounds(face));
    return box;
}

Mesh Convex::mesh() const {
    Mesh all;
    for (const Face& face : faces) {
        std::vector<int> ring(face.size());
        std::iota(ring.begin(), ring.end(), static_cast<int>(all.points.size()));
        all.points.insert(all.points.end(), face.begin(), face.end());
        all.add_face(ring);
    }
    return all;
}

Convex prism_on(const Convex::Face& base, Vec3 up) {
    Convex prism{{{base.rbegin(), base.rend()}, base}};
    for (Vec3& corner : prism.faces[1]) corner += up;
    for (std::size_t n = 0; n < base.size(); ++n) {
        const Vec3 from = base[n], to = base[(n + 1) % base.size()];
        prism.faces.push_back({from, to, to + up, from + up});
    }
    return prism;
}

Convex behind_face(const Convex& solid, const Convex::Face& face) {
    const Plane plane = plane_of(face);
    if (!reaches_behind(solid, plane)) return {};
    return reaches_behind(solid, {plane.point, plane.normal * -1}) ? part_behind(solid, plane) : solid;
}

void subtract(const Convex& solid, const Convex& taken, std::vector<Convex>& pieces) {
    std::vector<Convex> outside;
    Convex rest = solid;
    for (const Convex::Face& face : taken.faces) {
        const Plane plane = plane_of(face), reverse{plane.point, plane.normal * -1};
        if (!reaches_behind(rest, plane)) return pieces.push_back(solid);  // they do not meet
        if (!reaches_behind(rest, reverse)) continue;
        outside.push_back(part_behind(rest, reverse));
        rest = part_behind(rest, plane);
    }
    std::ranges::move(outside, std::back_inserter(pieces));
}

}  // namespace stopewright
