#include "core/study/heading_solid.h"

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/rounding.h"

namespace stopewright {
namespace {

using Rings = std::vector<Convex::Face>;  // the profile at each point of the centre line

constexpr double shortest_leg = 1e-4;  // less would be lost in the rounding of the corners

// Rings of as many corners each, every one anticlockwise seen from the next, become one closed solid.
Mesh tube_of(const std::vector<Convex::Face>& rings) {
    Mesh tube;
    const int count = static_cast<int>(rings[0].size()), last = count * (static_cast<int>(rings.size()) - 1);
    for (const Convex::Face& ring : rings) tube.points.insert(tube.points.end(), ring.begin(), ring.end());
    for (int n = 2; n < count; ++n) {
        tube.triangles.push_back({0, n, n - 1});
        tube.triangles.push_back({last, last + n - 1, last + n});
    }
    for (int first = 0; first < last; first += count) {
        for (int n = 0; n < count; ++n) {
            // A heading's floor and back are split along the same diagonal in plan.
            const int a = first + n, b = first + (n + 1) % count;
            tube.add_face(n < count / 2 ? std::array{a, b, b + count, a + count}
                                        : std::array{b, b + count, a + count, a});
        }
    }
    return tube;
}

bool is_vertical(const Heading& heading) {
    const Vec3 first = coordinates(heading.points[1]) - coordinates(heading.points[0]);
    return heading.kind == HeadingKind::raise || std::hypot(first.x, first.y) < 1e-4;
}

// An octagon, with the area of the circle.
Rings raise_rings(const Heading& raise) {
    constexpr int sides = 8;
    const double radius =
        raise.profile.width / 2 * std::sqrt(2 * std::numbers::pi / sides / std::sin(radians(360.0 / sides)));
    Rings rings;
    for (const WorldPoint& point : raise.points) {
        Convex::Face& ring = rings.emplace_back();
        for (int n = 0; n < sides; ++n) {
            const double angle = radians(360.0 * (n + 0.5) / sides);
            ring.push_back(coordinates(point) + to_micrometre(Vec3{std::cos(angle), std::sin(angle), 0} * radius));
        }
    }
    return rings;
}

// Upright walls, mitred where it turns.
Rings drive_rings(const Heading& heading) {
    const auto left_of_leg = [&](std::size_t n) {
        const Vec3 leg = coordinates(heading.points[n + 1]) - coordinates(heading.points[n]);
        return Vec3{-leg.y, leg.x, 0} * (1 / std::hypot(leg.x, leg.y));
    };
    const Vec3 up{0, 0, heading.profile.height};
    Rings rings;
    for (std::size_t n = 0; n < heading.points.size(); ++n) {
        const Vec3 before = left_of_leg(n == 0 ? 0 : n - 1),
                   after = left_of_leg(std::min(n, heading.points.size() - 2));
        const Vec3 aside = to_micrometre((before + after) * (heading.profile.width / 2 / (1 + dot(before, after))));
        const Vec3 left = coordinates(heading.points[n]) + aside, right = coordinates(heading.points[n]) - aside;
        rings.push_back({right, left, left + up, right + up});
    }
    return rings;
}

// A raise's rings are anticlockwise seen from above, so its tube must be built upwards.
Rings from_the_bottom(Rings rings) {
    if (rings.back()[0].z < rings[0][0].z) std::ranges::reverse(rings);
    return rings;
}

Convex::Face ring_between(const Convex::Face& from, const Convex::Face& to, double share) {
    Convex::Face ring = from;
    for (std::size_t corner = 0; corner < ring.size(); ++corner)
        ring[corner] = to_micrometre(from[corner] + (to[corner] - from[corner]) * share);
    return ring;
}

Rings rings_of(const Heading& heading) { return is_vertical(heading) ? raise_rings(heading) : drive_rings(heading); }

// In the order in which a tube is built on them. There are none if the part has no length.
Rings rings_between(const Heading& heading, double from_chainage, double to_chainage) {
    const Rings whole = rings_of(heading);
    Rings part;
    double chainage = 0;
    for (std::size_t n = 1; n < whole.size(); ++n) {
        const double leg = length(coordinates(heading.points[n]) - coordinates(heading.points[n - 1]));
        const double start = std::max(0.0, from_chainage - chainage);
        const double end = std::min(leg, to_chainage - chainage);
        chainage += leg;
        if (end < start + shortest_leg) continue;
        if (part.empty()) part.push_back(ring_between(whole[n - 1], whole[n], start / leg));
        part.push_back(ring_between(whole[n - 1], whole[n], end / leg));
    }
    return is_vertical(heading) && !part.empty() ? from_the_bottom(part) : part;
}

// That fill one leg of a heading, between the profiles at its two ends.
std::vector<Convex> prisms_between(const Heading& heading, const Convex::Face& from, const Convex::Face& to) {
    if (!is_vertical(heading)) {
        const Vec3 up{0, 0, heading.profile.height};
        return {prism_on({from[0], to[0], to[1]}, up), prism_on({from[0], to[1], from[1]}, up)};
    }
    if (to[0].z == from[0].z) return {};
    return {to[0].z > from[0].z ? prism_on(from, to[0] - from[0]) : prism_on(to, from[0] - to[0])};
}

Convex::Face turned_over(const Convex::Face& face) { return {face.rbegin(), face.rend()}; }

}  // namespace

Mesh solid_of(const Heading& heading) {
    return tube_of(is_vertical(heading) ? from_the_bottom(rings_of(heading)) : rings_of(heading));
}

std::vector<SweptPiece> pieces_of(const Heading& heading, std::span<const double> cuts) {
    const Rings rings = rings_of(heading);
    std::vector<SweptPiece> pieces;
    const auto add_piece = [&](Convex solid, double chainage) {
        if (!solid.faces.empty()) pieces.push_back({std::move(solid), chainage});
    };
    double leg_start = 0;
    for (std::size_t n = 1; n < rings.size(); ++n) {
        const double leg = length(coordinates(heading.points[n]) - coordinates(heading.points[n - 1]));
        const bool goes_down_a_raise = is_vertical(heading) && rings[n][0].z < rings[n - 1][0].z;
        std::vector<Convex> rest = prisms_between(heading, rings[n - 1], rings[n]);
        double rest_start = leg_start;
        for (const double cut : cuts) {
            if (cut < rest_start + shortest_leg || cut > leg_start + leg - shortest_leg) continue;
            const Convex::Face ring = ring_between(rings[n - 1], rings[n], (cut - leg_start) / leg);
            const Convex::Face looking_ahead = goes_down_a_raise ? turned_over(ring) : ring;
            for (Convex& prism : rest) {
                add_piece(behind_face(prism, looking_ahead), (rest_start + cut) / 2);
                prism = behind_face(prism, turned_over(looking_ahead));
            }
            rest_start = cut;
        }
        leg_start += leg;
        for (Convex& prism : rest) add_piece(std::move(prism), (rest_start + leg_start) / 2);
    }
    return pieces;
}

Mesh solid_between(const Heading& heading, double from_chainage, double to_chainage) {
    const Rings part = rings_between(heading, from_chainage, to_chainage);
    return part.empty() ? Mesh() : tube_of(part);
}

}  // namespace stopewright
