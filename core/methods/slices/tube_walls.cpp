// The geometry of walls in a tube: their angles, the room between them, and the solids that they make.
#include <numeric>

#include "core/methods/slices/tube.h"

namespace stopewright::slices {
namespace {

std::array<double, 4> corner_weights(double u, double v, bool flipped) {
    if (flipped) return u + v <= 1 ? std::array{1 - u - v, u, v, 0.0} : std::array{0.0, 1 - v, 1 - u, u + v - 1};
    return u >= v ? std::array{1 - u, u - v, 0.0, v} : std::array{1 - v, 0.0, v - u, u};
}

double blend(const Wall& wall, double u, double v) {
    const auto weights = corner_weights(u, v, wall.flipped);
    return weights[0] * wall[0] + weights[1] * wall[1] + weights[2] * wall[2] + weights[3] * wall[3];
}

// The sine of the angle between them. Past a right angle it goes on rising, to 2.
double twist_of(const std::array<Slopes, 2>& slopes) {
    const Vec3 first{slopes[0].along, slopes[0].up, 1}, second{slopes[1].along, slopes[1].up, 1},
        across = cross(first, second);
    const double sine = std::sqrt(dot(across, across) / (dot(first, first) * dot(second, second)));
    return dot(first, second) >= 0 ? sine : 2 - sine;
}

}  // namespace

std::array<Slopes, 2> slopes_of(const Face& face, const Wall& w) {
    const double at_start = (w[2] - w[0]) / face.height(0), at_end = (w[3] - w[1]) / face.height(1);
    const double lower = w.flipped ? at_start : at_end, upper = w.flipped ? at_end : at_start;
    return {{{(w[1] - w[0] - lower * (face.up[1] - face.up[0])) / face.u.length(), lower},
             {(w[3] - w[2] - upper * (face.up[3] - face.up[2])) / face.u.length(), upper}}};
}

Box TubePlace::reach() const {
    Box real = box;
    if (elevations)
        std::tie(real.low.z, real.high.z) = std::pair(std::ranges::min(*elevations), std::ranges::max(*elevations));
    return real;
}

double Face::up_at(double at_u, double at_v) const {
    if (up == std::array{v.low, v.low, v.high, v.high}) return at_v;
    const double along = (at_u - u.low) / u.length();
    return std::lerp(std::lerp(up[0], up[1], along), std::lerp(up[2], up[3], along), (at_v - v.low) / v.length());
}

double Slice::middle() const {
    return std::accumulate(walls[0].begin(), walls[0].end(), std::accumulate(walls[1].begin(), walls[1].end(), 0.0)) /
           8;
}

double Face::wall_at(const Wall& wall, double at_u, double at_v) const {
    return blend(wall, (at_u - u.low) / u.length(), (at_v - v.low) / v.length());
}

bool Tube::allows(const Face& face, const Wall& w, bool is_far) const {
    constexpr double slack = 1e-9;
    if (std::ranges::min(w) < span_.low - slack || std::ranges::max(w) > span_.high + slack) return false;
    if (w.flipped && face.tapers()) return false;  // two diagonals would not cross at their middles
    const std::array<Slopes, 2> both = slopes_of(face, w);
    for (const auto [along, up] : both) {
        const double limit = (up > 0) != is_far ? hangingwall_slope_ : footwall_slope_;
        const bool is_within = rules_.is_flat() ? along * along + up * up <= strike_slope_ * strike_slope_ + slack
                                                : std::abs(along) <= strike_slope_ + slack &&
                                                      up * up <= limit * limit * (1 + along * along) + slack;
        if (!is_within) return false;
    }
    return twist_sine_ == infinity || twist_of(both) <= twist_sine_ + slack;
}

double Tube::excess(const Face& face, const Wall& wall, bool is_far) const {
    constexpr double share = 0.995;  // of each limit: a penalty leaves a wall just past whatever it is held to
    const auto over = [](double found, double limit) { return std::max(0.0, found - limit); };
    const std::array<Slopes, 2> both = slopes_of(face, wall);
    const double shorter = std::min(face.u.length(), face.v.length());
    double sum = over(span_.low, std::ranges::min(wall)) + over(std::ranges::max(wall), span_.high);
    for (const auto [along, up] : both) {
        if (rules_.is_flat()) {
            sum += shorter * over(std::sqrt(along * along + up * up), share * strike_slope_);
        } else {
            const double limit = (up > 0) != is_far ? hangingwall_slope_ : footwall_slope_;
            sum += face.u.length() * over(std::abs(along), share * strike_slope_);
            sum += face.v.length() * over(std::abs(up), share * limit * std::sqrt(1 + along * along));
        }
    }
    return twist_sine_ == infinity ? sum : sum + shorter * over(twist_of(both), share * twist_sine_);
}

double Tube::clearance(int face_before, const Wall& before, int face_after, const Wall& after) const {
    if (face_before == face_after) return separation(before, after).low;
    const Face &a = faces_[face_before], &b = faces_[face_after];
    const Interval u{std::max(a.u.low, b.u.low), std::min(a.u.high, b.u.high)},
        v{std::max(a.v.low, b.v.low), std::min(a.v.high, b.v.high)};
    double least = infinity;
    if ((u.length() <= 0 && rules_.pillar[rules_.strike_axis] == 0) ||
        (v.length() <= 0 && rules_.pillar[rules_.up_axis] == 0))
        return least;
    // Both walls are plane between the shared rectangle's corners and the places where their diagonals meet its
    // sides or each other. A point that falls outside is pulled in, where it does no harm.
    const auto measure = [&](double at_u, double at_v) {
        at_u = std::clamp(at_u, u.low, u.high);
        at_v = std::clamp(at_v, v.low, v.high);
        least = std::min(least, b.wall_at(after, at_u, at_v) - a.wall_at(before, at_u, at_v));
    };
    const auto diagonal = [&](const Face& face, const Wall& wall) {  // its height at u.low, and its slope
        const double slope = (wall.flipped ? -1 : 1) * face.v.length() / face.u.length();
        return std::pair((wall.flipped ? face.v.high : face.v.low) + slope * (u.low - face.u.low), slope);
    };
    const std::array lines{diagonal(a, before), diagonal(b, after)};
    for (const double side : {v.low, v.high}) {
        measure(u.low, side);
        measure(u.high, side);
        for (const auto& [height, slope] : lines) measure(u.low + (side - height) / slope, side);
    }
    for (const auto& [height, slope] : lines) {
        measure(u.low, height);
        measure(u.high, height + slope * u.length());
    }
    if (std::abs(lines[0].second - lines[1].second) > 1e-9) {
        const double along = (lines[1].first - lines[0].first) / (lines[0].second - lines[1].second);
        measure(u.low + along, lines[0].first + lines[0].second * along);
    }
    return least;
}

Mesh Tube::solid(const Slice& slice) const {
    const Face& face = faces_[slice.face];
    std::array<Vec3, 8> corners;
    for (int n = 0; n < 8; ++n) {
        const int u = n % 2, v = n / 2 % 2, side = n / 4;
        Vec3& corner = corners[(u << rules_.strike_axis) + (v << rules_.up_axis) + (side << rules_.across_axis)];
        corner[rules_.strike_axis] = u == 0 ? face.u.low : face.u.high;
        corner[rules_.up_axis] = face.up[n % 4];
        corner[rules_.across_axis] = slice.walls[side][n % 4];
    }
    std::array<bool, 6> flipped{};
    for (int side = 0; side < 2; ++side) flipped[2 * rules_.across_axis + side] = slice.walls[side].flipped;
    return hexahedron(corners, flipped);
}

}  // namespace stopewright::slices
