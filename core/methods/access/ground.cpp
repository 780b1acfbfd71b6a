#include "core/methods/access/ground.h"

#include "core/foundation/base/input_error.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/distance.h"
#include "core/foundation/geometry/rounding.h"

namespace stopewright::access {

Ground::Obstacle::Obstacle(const Mesh& solids, const Barrier* of) : barrier(of), clipper(solids) {
    std::vector<Box> boxes;
    for (const Triangle& triangle : solids.triangles)
        boxes.push_back(bounds(faces.emplace_back(solids.corners(triangle))));
    index = BoxIndex(boxes);
}

Ground::Ground(const Access& rules, const Surroundings& around, const MineAxes& axes, const Mesh& stopes)
    : metre(around.metre), margin(0.4 * metre), headings(rules), rules_(rules), axes_(axes) {
    obstacles_.emplace_back(stopes, nullptr);
    for (const Barrier& barrier : around.barriers) obstacles_.emplace_back(barrier.solids, &barrier);
    if (!around.surface.triangles.empty()) surface_.emplace(around.surface);
    if (!rules.portal) return;
    const Vec3 portal = coordinates(*rules.portal);
    portal_depth_ = surface_at(portal).value_or(portal.z) - portal.z;
    if (portal_depth_ < -rules.decline.profile.height)
        refuse("access.portal", "it is {:.1f} above the surface, which is at {:.1f} there; lower it", -portal_depth_,
               portal.z + portal_depth_);
}

std::optional<double> Ground::surface_at(Vec3 point) const {
    const std::vector<double> elevations = surface_ ? surface_->crossings(point, 2) : std::vector<double>();
    return elevations.empty() ? std::nullopt : std::optional(elevations.back());
}

double Ground::room_beside(const Obstacle& obstacle, Vec3 point, Kind kind, double most, double sag,
                           Inside inside) const {
    const std::optional<double> stated = obstacle.barrier == nullptr ? standoff_from_stopes(rules_, kind)
                                                                     : standoff_from(*obstacle.barrier, rules_, kind);
    if (!stated) return most;
    if (obstacle.barrier != nullptr) point.z += profile_of(rules_, kind).height / 2;
    const double standoff = sag > 0 ? std::hypot(*stated + margin, sag) - margin : *stated;
    const double reach = standoff + std::max(0.0, most);
    const double away =
        obstacle.index.nearest(point, reach, [&](int n) { return distance_to(obstacle.faces[n], point); });
    if (inside == Inside::possible && obstacle.clipper.bounds().holds(point)) {
        const Box probe = Box{point, point}.grown(0.01);
        if (obstacle.clipper.inside(probe).volume > probe.volume() / 2) return std::min(most, -away - standoff);
    }
    return away < reach ? std::min(most, away - standoff) : most;
}

// Halved, so that it is no more than the distance to ground that slopes at up to 60 degrees.
double Ground::room_beneath(Vec3 point, Kind kind) const {
    const std::optional<double> surface = kind == Kind::raise ? std::nullopt : surface_at(point);
    return surface ? (*surface - point.z - least_depth(rules_, kind, point, portal_depth_, metre)) / 2 : infinity;
}

double Ground::least_room(Vec3 point, Kind kind, double most, double sag, Inside inside) const {
    most = std::min(most, room_beneath(point, kind) - sag);
    for (const Obstacle& obstacle : obstacles_) most = room_beside(obstacle, point, kind, most, sag, inside);
    return headings.room(point, kind, most, margin, sag);
}

double Ground::room(Vec3 point, Kind kind, double most, double sag) const {
    return least_room(point, kind, most, sag, Inside::possible);
}

std::optional<Vec3> Ground::first_block(std::span<const Vec3> line, Kind kind) const {
    const double longest_stride = 12 * metre;  // a wider look costs more than it saves
    const double spare = 0.1 * metre;          // which is left all along, for a curve that is cut into other chords
    const auto is_too_little = [&](double room) { return without_noise(room - margin) < 0; };
    double ahead = 0;  // of the leg's start, where the next point to try is
    for (std::size_t n = 1; n < line.size(); ++n) {
        const double metres = length(line[n] - line[n - 1]);
        while (ahead < metres) {
            const Vec3 point = line[n - 1] + (line[n] - line[n - 1]) * (ahead / metres);
            const double found = least_room(point, kind, longest_stride, 0, Inside::impossible);
            if (is_too_little(found)) return point;
            ahead += found + margin - 2 * spare;
        }
        ahead -= metres;
    }
    if (is_too_little(least_room(line.back(), kind, margin, 0, Inside::impossible))) return line.back();
    return std::nullopt;
}

std::string Ground::limit_at(Vec3 point, Kind kind) const {
    constexpr double far = 100;
    double least = room_beneath(point, kind);
    std::string limit = fmt::format("the cover of {:g} beneath the surface (access.cover)", rules_.cover);
    for (const Obstacle& obstacle : obstacles_) {
        const double found = room_beside(obstacle, point, kind, far, 0, Inside::possible);
        if (found >= least) continue;
        least = found;
        const char* own = kind == Kind::decline ? "access.decline.standoff" : "access.drives.standoff";
        if (obstacle.barrier == nullptr) {
            limit = fmt::format("the stand-off of {:g} from the stopes ({})",
                                standoff_from_stopes(rules_, kind).value_or(0), own);
        } else if (!obstacle.barrier->is_exclusion) {
            limit = obstacle.barrier->key;
        } else if (kind == Kind::decline) {
            limit =
                fmt::format("the stand-off of {:g} ({}) from {}", rules_.decline.standoff, own, obstacle.barrier->key);
        } else {
            limit = obstacle.barrier->key + ", which access.drives.cross_exclusions would open";
        }
    }
    if (headings.room(point, kind, far, margin) < std::min(least, margin))
        limit = fmt::format("the pillar of {:g} from another heading (access.pillar)", heading_pillar(rules_));
    return limit;
}

Openings::Openings(std::vector<Leg> legs) : legs_(std::move(legs)) {
    std::vector<Box> boxes;
    for (const Leg& leg : legs_) boxes.push_back(bounds(leg));
    index_ = BoxIndex(boxes);
}

bool Openings::is_within(Vec3 point, double distance) const {
    const auto distance_to = [&](int n) { return distance_to_line(legs_[n][0], legs_[n][1], point); };
    return without_noise(index_.nearest(point, distance, distance_to) - distance) < 0;
}

std::string Ground::in_words(Vec3 point) const { return coordinates_in_words(axes_.to_world(point)); }

std::string coordinates_in_words(Vec3 point) {
    return fmt::format("({:.0f}, {:.0f}, {:.0f})", point.x, point.y, point.z);
}

}  // namespace stopewright::access
