#include "core/methods/slices/breach.h"

#include "core/methods/slices/anchors.h"

namespace stopewright::slices {
namespace {

constexpr double no_breach = 1e-7;  // metres: what many small moves leave of rounding, at seven-digit coordinates

double past(double found, double limit) { return found > limit + no_breach ? found - limit : 0; }

double outside(Interval found, Interval allowed) {
    return past(allowed.low, found.low) + past(found.high, allowed.high);
}

// The steepest that a wall of this dip may run across strike, for each metre up.
double slope_of_dip(double dip) { return 1 / std::tan(radians(dip)); }

// Of the hangingwall and the footwall.
std::array<double, 2> skin_thicknesses(const Tube& tube, const Slice& slice) {
    const Skins& skins = tube.rules().skins;
    const FieldMeans means = tube.place().skin_means_of(tube.face_of(slice).part);
    return {skins.walls[0].thickness(slice.zone, means[0]), skins.walls[1].thickness(slice.zone, means[1])};
}

// `lean` is towards the far side, going up.
std::array<double, 2> on_near_and_far(const SliceRules& rules, std::array<double, 2> skins, double lean,
                                      std::array<bool, 2> is_shared) {
    const bool is_upright = std::abs(lean) < 1e-6;
    const bool far_wall_hangs = rules.is_flat() || (is_upright ? rules.skins.hangingwall_is_far : lean < 0);
    if (far_wall_hangs) std::swap(skins[0], skins[1]);
    for (const int side : {near_side, far_side})
        if (is_shared[side]) skins[side] = 0;
    return skins;
}

// The sine of the angle between two triangles, if it is over `least`, and otherwise 0. Past a right angle it goes on
// rising, to 2.
double twist_over(const std::array<Slopes, 2>& slopes, double least) {
    const Vec3 first{slopes[0].along, slopes[0].up, 1}, second{slopes[1].along, slopes[1].up, 1};
    const Vec3 across = cross(first, second);
    const double lengths_squared = dot(first, first) * dot(second, second);
    const bool is_acute = dot(first, second) >= 0;
    if (is_acute && dot(across, across) <= least * least * lengths_squared) return 0;
    const double sine = std::sqrt(dot(across, across) / lengths_squared);
    return is_acute ? sine : 2 - sine;
}

// How far a wall must go back for the barred ground on its side of the stope to lie outside.
double depth_in_obstacles(const Band& band, const Quad& quad, int side, const Quad& opposite) {
    const auto [least, most] =
        std::minmax({quad[0], quad[1], quad[2], quad[3], opposite[0], opposite[1], opposite[2], opposite[3]});
    double deepest = 0;
    for (const Obstacle& obstacle : band.obstacles) {
        if (obstacle.across.high <= least || obstacle.across.low >= most) continue;
        const double along = (obstacle.along.low + obstacle.along.high) / 2,
                     up = (obstacle.up.low + obstacle.up.high) / 2;
        const bool is_on_far_side =
            obstacle.across.low + obstacle.across.high > quad.at(along, up) + opposite.at(along, up);
        if (is_on_far_side != (side == far_side)) continue;
        const Interval reach = quad.reach_over(obstacle.along, obstacle.up);
        deepest = std::max(
            deepest, is_on_far_side ? past(reach.high, obstacle.across.low) : past(obstacle.across.high, reach.low));
    }
    return deepest;
}

// The least and the greatest cosine between the tube and the normals of a quad's triangles.
Interval squareness_of(const Band& band, const Quad& quad) {
    const auto cosine = [](Slopes slopes) { return 1 / length({slopes.along, slopes.up, 1}); };
    const std::array<Slopes, 2> slopes = band.slopes_of(quad);
    const auto [least, most] = std::minmax({cosine(slopes[0]), cosine(slopes[1])});
    return {least, most};
}

// What a wall adds to the faces of a stope.
struct WallSize {
    WallSize(const Face& face, const Wall& wall) {
        const auto edge = [&](int from, int to) {
            return length(
                {face.u_of(to) - face.u_of(from), face.height_of(to) - face.height_of(from), wall[to] - wall[from]});
        };
        floor_edge = edge(0, 1);
        back_edge = edge(face.corner_count() - 2, face.corner_count() - 1);
        for (int number = 0; number < face.band_count(); ++number) {
            const Band& band = face.bands[number];
            const Quad quad = wall.quad(number);
            const std::array<Slopes, 2> slopes = band.slopes_of(quad);
            for (const int n : {0, 1}) {
                const int end_of_triangle = quad.triangles()[n] % 2;
                area += length({slopes[n].along, slopes[n].up, 1}) * band.u.length() * band.height(end_of_triangle) / 2;
                end_edges[n] += edge(2 * number + n, 2 * number + 2 + n);
            }
        }
    }

    double radius() const { return area / (floor_edge + back_edge + end_edges[0] + end_edges[1]); }

    double area = 0, floor_edge = 0, back_edge = 0;
    std::array<double, 2> end_edges{};
};

double breach_of_radii(const Face& face, const Wall& near, const Wall& far, const ShapeLimits& limits, bool is_flat) {
    constexpr double metres_for_one = 4;  // a square's side grows by this for each metre of radius
    constexpr double upright = 0.01;      // a lean within which rounding could make either wall the hangingwall
    const WallSize near_size(face, near), far_size(face, far);
    const auto width = [&](int corner) { return far[corner] - near[corner]; };

    const double lean = is_flat ? -1 : face.lean_of(near) + face.lean_of(far);
    double near_limit = limits[limit::hangingwall_radius], far_limit = limits[limit::footwall_radius];
    if (lean < 0) std::swap(near_limit, far_limit);
    if (std::abs(lean) < upright) near_limit = far_limit = std::min(near_limit, far_limit);
    double sum = past(near_size.radius(), near_limit) + past(far_size.radius(), far_limit);

    const int back = face.corner_count() - 2;
    for (const int end : {0, 1}) {
        double area = 0;
        for (int band = 0; band < face.band_count(); ++band)
            area += face.bands[band].height(end) * (width(2 * band + end) + width(2 * band + 2 + end)) / 2;
        const double perimeter = near_size.end_edges[end] + far_size.end_edges[end] + width(end) + width(back + end);
        sum += past(area / perimeter, limits[limit::end_radius]);
    }

    // Of the floor or the back, whose row of corners starts at `first`.
    const auto lid_radius = [&](int first, double edges) {
        const double widths = width(first) + width(first + 1);
        const double run = length({face.u.length(), face.height_of(first + 1) - face.height_of(first), 0});
        return run * widths / 2 / (edges + widths);
    };
    const double of_back = lid_radius(back, near_size.back_edge + far_size.back_edge);
    if (!is_flat) return metres_for_one * (sum + past(of_back, limits[limit::back_radius]));
    // In a flat stope those two are sides, and the far wall is the back.
    const double of_floor = lid_radius(0, near_size.floor_edge + far_size.floor_edge);
    sum += past(of_back, limits[limit::end_radius]) + past(of_floor, limits[limit::end_radius]);
    return metres_for_one * (sum + past(far_size.radius(), limits[limit::back_radius]));
}

// How far a corner is from lying on a structure or standing clear of them all. One that the opposite corner lies on
// holds nothing for it.
double off_structure(std::span<const double> crossings, double own, double opposite, double distance) {
    double to_lie_on = infinity, to_stand_clear = 0;
    for (const double crossing : crossings) {
        const double apart = std::abs(own - crossing);
        to_lie_on = std::min(to_lie_on, apart);
        to_stand_clear = std::max(to_stand_clear, std::min(distance - apart, std::abs(opposite - crossing)));
    }
    return past(std::min(to_lie_on, to_stand_clear), 0);
}

}  // namespace

std::array<double, 2> wall_skins(const Tube& tube, const Slice& slice) {
    const Face& face = tube.face_of(slice);
    const double lean = face.lean_of(slice.walls[near_side]) + face.lean_of(slice.walls[far_side]);
    return on_near_and_far(tube.rules(), skin_thicknesses(tube, slice), lean, slice.is_shared);
}

bool lies_after(const Tube& tube, const Slice& slice, const Slice& other) {
    return tube.clearance(slice, other) > tube.clearance(other, slice);
}

Breach::Breach(const Tube& tube, const Slice& slice, const FieldSums& fields, Margins margins)
    : tube_(&tube),
      slice_(&slice),
      face_(&tube.face_of(slice)),
      limits_(tube.rules().local.of(slice.zone, fields, std::max(0.0, margins.of_limits))),
      pillar_(tube.rules().pillar_across()),
      skins_(skin_thicknesses(tube, slice)),
      has_radii_(*std::min_element(limits_.begin() + limit::hangingwall_radius, limits_.end()) < infinity),
      metres_per_volume_(4 / face_->area()) {
    const SliceRules& rules = tube.rules();
    const double share = 1 - margins.of_angles;
    strike_slope_ = share * rules.strike_slope();
    footwall_slope_ = share * slope_of_dip(std::min(90.0, limits_[limit::footwall_dip]));
    hangingwall_slope_ = share * slope_of_dip(std::min(90.0, limits_[limit::hangingwall_dip]));
    twist_sine_ = rules.max_twist ? share * std::sin(radians(*rules.max_twist)) : infinity;

    const StopeLimits& limits = tube.limits(slice.zone);
    const double volume = face_->area() * std::max(face_->mean_width_of(slice.walls), tube.scale());
    if (limits.head_grade || limits.needs_confidence()) least_spare_[0] = margins.of_limits * volume;
    if (limits.max_waste) least_spare_[1] = std::min(margins.of_limits, *limits.max_waste / 2) * volume;
    if (limits.has_cap) least_spare_[2] = margins.of_limits * volume;
}

double Breach::of_angles(const Band& band, const Quad& quad, int side) const {
    const std::array<Slopes, 2> both = band.slopes_of(quad);
    const double run = band.u.length(), rise = band.v.length(), shorter = std::min(run, rise);
    double sum = 0;
    for (const auto [along, up] : both) {
        if (tube_->rules().is_flat()) {
            sum += past(shorter * std::sqrt(along * along + up * up), shorter * strike_slope_);
            continue;
        }
        sum += past(run * std::abs(along), run * strike_slope_);
        // A triangle that also turns from strike dips more steeply than its slope up the tube's side.
        const bool hangs = (up > 0) == (side == near_side);
        const double most = hangs ? hangingwall_slope_ : footwall_slope_;
        if (std::abs(up) > most) sum += past(rise * std::abs(up), rise * most * std::sqrt(1 + along * along));
    }
    if (twist_sine_ < infinity) sum += past(shorter * twist_over(both, twist_sine_), shorter * twist_sine_);
    // The two diagonals of a band that tapers do not cross at their middles, where widths and pillars are measured.
    if (quad.is_flipped && band.tapers()) sum += shorter;
    return sum;
}

double Breach::of_wall(const Wall& wall, int side, const Wall& opposite) const {
    constexpr double corners_to_clear = 4;  // an obstacle may be in the way of them all
    double sum = 0;
    Interval reach{wall[0], wall[0]};
    for (int corner = 1; corner < face_->corner_count(); ++corner)
        reach = {std::min(reach.low, wall[corner]), std::max(reach.high, wall[corner])};
    sum += outside(reach, tube_->span());
    for (int number = 0; number < face_->band_count(); ++number) {
        const Band& band = face_->bands[number];
        const Quad quad = wall.quad(number);
        sum += of_angles(band, quad, side);
        if (!band.obstacles.empty())
            sum += corners_to_clear * depth_in_obstacles(band, quad, side, opposite.quad(number));
        if (slice_->is_shared[side]) sum += past(std::abs(quad[2] - quad[0]) + std::abs(quad[3] - quad[1]), 0);
    }
    for (const Tie& tie : slice_->ties) {
        if (tie.side != side) continue;
        const double across = face_->wall_at(wall, tie.u, tie.v);
        sum += outside({across, across}, tie.across);
    }
    return sum;
}

double Breach::skins_of(const Wall& near, const Wall& far) const {
    if (!slice_->is_shared[near_side] && !slice_->is_shared[far_side]) return skins_[0] + skins_[1];
    const auto [on_near, on_far] =
        on_near_and_far(tube_->rules(), skins_, face_->lean_of(near) + face_->lean_of(far), slice_->is_shared);
    return on_near + on_far;
}

double Breach::of_widths(const Wall& near, const Wall& far) const {
    const Shaping& shaping = tube_->rules().shaping;
    const Interval allowed{limits_[limit::least_width], limits_[limit::most_width]};
    const double skins = skins_of(near, far);
    const Interval apart = face_->separation(near, far), width{apart.low - skins, apart.high - skins};
    double sum = 0;
    if (shaping.max_side_ratio) sum += past(width.high / *shaping.max_side_ratio, width.low);
    if (!shaping.true_width) return sum + outside(width, allowed);
    for (int number = 0; number < face_->band_count(); ++number) {
        const Quad before = near.quad(number), after = far.quad(number);
        const auto [least, most] = std::minmax({after[0] - before[0], after[1] - before[1], after[2] - before[2],
                                                after[3] - before[3], after.centre() - before.centre()});
        const Interval first = squareness_of(face_->bands[number], before),
                       second = squareness_of(face_->bands[number], after);
        sum += outside(
            {(least - skins) * std::min(first.low, second.low), (most - skins) * std::min(first.high, second.high)},
            allowed);
    }
    return sum;
}

double Breach::of_walls(const Wall& near, const Wall& far) const {
    const SliceRules& rules = tube_->rules();
    double sum = of_widths(near, far);
    if (!face_->anchors.empty()) sum += past(breach_of_anchors(*face_, near, far), 0);
    if (has_radii_) sum += breach_of_radii(*face_, near, far, limits_, rules.is_flat());
    if (const std::optional<Structure>& structure = rules.shaping.structure) {
        for (int corner = 0; corner < face_->corner_count(); ++corner) {
            sum += off_structure(face_->structure[corner], near[corner], far[corner], structure->distance);
            sum += off_structure(face_->structure[corner], far[corner], near[corner], structure->distance);
        }
    }
    return sum;
}

double Breach::of_pillar(const Wall& wall, int side, const Slice& other) const {
    const Face& theirs = tube_->face_of(other);
    if (side == far_side) return past(pillar_, tube_->clearance(*face_, wall, theirs, other.walls[near_side]));
    return past(pillar_, tube_->clearance(theirs, other.walls[far_side], *face_, wall));
}

double Breach::of_pillar(const Slice& other) const {
    if (share_a_wall(other, *slice_) || share_a_wall(*slice_, other)) return 0;
    return past(pillar_, std::max(tube_->clearance(*slice_, other), tube_->clearance(other, *slice_)));
}

double Breach::of_gap(const Wall& far_wall_before, const Wall& near) const {
    return outside(face_->separation(far_wall_before, near), gap());
}

double Breach::in_all(const Worth& inside, std::span<const Slice> tube_slices) const {
    const auto& [near, far] = slice_->walls;
    double sum =
        of_wall(near, near_side, far) + of_wall(far, far_side, near) + of_walls(near, far) + of_contents(inside);
    for (const Slice& other : tube_slices)
        if (&other != slice_ && other.value > 0) sum += of_pillar(other);
    return sum;
}

Interval Breach::width() const {
    const auto& [near, far] = slice_->walls;
    Interval squareness{1, 1};
    for (int number = 0; tube_->rules().shaping.true_width && number < face_->band_count(); ++number) {
        const Band& band = face_->bands[number];
        const Interval first = squareness_of(band, near.quad(number)), second = squareness_of(band, far.quad(number));
        const double most = std::min(first.high, second.high);
        squareness = {std::min({squareness.low, first.low, second.low}),
                      number == 0 ? most : std::max(squareness.high, most)};
    }
    const double skins = skins_of(near, far);
    return {limits_[limit::least_width] / squareness.low + skins, limits_[limit::most_width] / squareness.high + skins};
}

}  // namespace stopewright::slices
