#include "core/methods/slices/search/plane_walls.h"

#include <utility>

#include "core/foundation/base/wide_vectors.h"
#include "core/methods/slices/tube_rock.h"

namespace stopewright::slices {
namespace {

constexpr float impossible = -1e30F;

// For each position of the far wall, the most that a stope could be worth before its fixed cost, whatever its limits.
std::vector<float> best_single_stopes(const std::vector<float>& behind, const std::vector<int>& first_near, int first,
                                      int last, int least_width, int most_width) {
    constexpr int block = 16;  // far walls that are worked on together
    // Padded at both ends, so that every block is whole.
    std::vector<float> padded(std::max(0, most_width), 0);
    padded.insert(padded.end(), behind.begin(), behind.end());
    padded.resize(padded.size() + block);
    std::vector<int> widest(behind.size() + block);
    for (int far = first; far <= last; ++far) widest[far] = far - std::max(first, first_near[far]);

    std::vector<float> best(widest.size(), impossible);
    with_widest_vectors([&] {
        for (int start = first; start <= last; start += block) {
            const float* far_wall = padded.data() + std::max(0, most_width) + start;
            const int* room = widest.data() + start;
            std::array<float, block> most;
            most.fill(impossible);
            for (int width = least_width; width <= most_width; ++width) {
#pragma omp simd
                for (int n = 0; n < block; ++n) {
                    const float inside = far_wall[n] - far_wall[n - width];
                    most[n] = std::max(most[n], width <= room[n] ? inside : impossible);
                }
            }
            std::ranges::copy(most, best.begin() + start);
        }
    });
    return best;
}

}  // namespace

// The best run of stopes between walls of one plane. Each wall is either outer, with the plane's own dip, or shared.
class PlaneWalls::Run {
public:
    // `singles` are from best_single_stopes, and say where no stope with two outer walls could pay.
    Run(const PlaneWalls& walls, const Plane& plane, std::vector<int> first_near, const std::vector<float>& singles)
        : walls_(walls),
          planes_{&plane, &walls.planes_[plane.upright]},
          first_near_(std::move(first_near)),
          kinds_(walls.tube_.rules().shares_walls() ? 2 : 1),
          pillar_(static_cast<int>(std::min<double>(
              walls.positions_, std::ceil(walls.tube_.rules().pillar_across() / walls.tube_.cell_length() - 1e-9)))),
          fixed_cost_(static_cast<float>(walls.tube_.limits(walls.zone_).fixed_cost)),
          best_(walls.positions_) {
        for (int kind = 0; kind < kinds_; ++kind) opening_[kind].assign(walls.positions_, impossible);
        with_widest_vectors([&] {
            for (int at = plane.first; at <= plane.last; ++at) {
                if (at > 0) best_[at] = best_[at - 1];
                if (kinds_ > 1 || singles[at] > fixed_cost_) best_[at] = std::max(best_[at], best_ending_at(at, outer));
                opening_[outer][at] = (at >= pillar_ ? best_[at - pillar_] : 0) - plane.behind.value[at];
                if (kinds_ > 1) opening_[shared][at] = best_ending_at(at, shared) - planes_[shared]->behind.value[at];
            }
        });
    }

    Slices stopes() const {
        Slices run;
        int far = planes_[outer]->last, far_kind = outer;
        while (far > planes_[outer]->first) {
            if (far_kind == outer && best_[far] == best_[far - 1]) {
                --far;
                continue;
            }
            const auto [near, near_kind] = best_start(far, far_kind);
            Slice& slice = run.emplace_back(Slice{.face = walls_.face_, .zone = walls_.zone_});
            slice.walls = {walls_.wall_at(*planes_[near_kind], near), walls_.wall_at(*planes_[far_kind], far)};
            slice.is_shared = {near_kind == shared, far_kind == shared};
            slice.value = planes_[far_kind]->behind.value[far] - planes_[near_kind]->behind.value[near] - fixed_cost_;
            far = near_kind == shared ? near : near - pillar_;
            far_kind = near_kind;
        }
        std::ranges::reverse(run);
        return run;
    }

private:
    static constexpr int outer = 0, shared = 1;

    std::pair<int, int> near_walls(int far, int near_kind, int far_kind) const {
        const Widths widths = planes_[outer]->widths[near_kind + far_kind];
        return {std::max({planes_[outer]->first, first_near_[far], far - widths.most}), far - widths.least};
    }

    // The best of the openings from `from` to `to`, among those that make a stope within its limits.
    float best_opening(int from, int to, int near_kind, int far, int far_kind) const {
        const float* opening = opening_[near_kind].data();
        const auto &near_spare = planes_[near_kind]->behind.spare, &far_spare = planes_[far_kind]->behind.spare;
        float most = impossible;
        if (near_spare[0].empty()) {
#pragma omp simd reduction(max : most)
            for (int near = from; near <= to; ++near) most = std::max(most, opening[near]);
            return most;
        }
        const float *on_grade = near_spare[0].data(), *on_waste = near_spare[1].data(), *on_cap = near_spare[2].data();
        const float far_grade = far_spare[0][far], far_waste = far_spare[1][far], far_cap = far_spare[2][far];
#pragma omp simd reduction(max : most)
        for (int near = from; near <= to; ++near) {
            const float lacking =
                std::max(std::max(on_grade[near] - far_grade, on_waste[near] - far_waste), on_cap[near] - far_cap);
            most = std::max(most, lacking <= 0 ? opening[near] : impossible);
        }
        return most;
    }

    // The value of the best run whose last wall is this one.
    float best_ending_at(int far, int far_kind) const {
        float most = impossible;
        for (int near_kind = 0; near_kind < kinds_; ++near_kind) {
            const auto [from, to] = near_walls(far, near_kind, far_kind);
            most = std::max(most, best_opening(from, to, near_kind, far, far_kind));
        }
        return most + planes_[far_kind]->behind.value[far] - fixed_cost_;
    }

    // The position and the kind of that run's last near wall.
    std::pair<int, int> best_start(int far, int far_kind) const {
        std::pair<int, int> start;
        float most = -infinity;
        for (int near_kind = 0; near_kind < kinds_; ++near_kind) {
            const auto [from, to] = near_walls(far, near_kind, far_kind);
            for (int near = from; near <= to; ++near) {
                if (opening_[near_kind][near] <= most) continue;
                const float opening = best_opening(near, near, near_kind, far, far_kind);
                if (opening <= most) continue;
                most = opening;
                start = {near, near_kind};
            }
        }
        return start;
    }

    const PlaneWalls& walls_;
    std::array<const Plane*, 2> planes_;  // for each kind of wall
    std::vector<int> first_near_;
    int kinds_, pillar_;
    float fixed_cost_;
    std::vector<float> best_;  // the most that whole stopes can earn with no wall past each position
    // For a near wall of each kind at each position: the best run that it could follow, less all the rock behind it.
    std::array<std::vector<float>, 2> opening_;
};

PlaneWalls::PlaneWalls(const Tube& tube, int face_number, int zone, FanSize size)
    : tube_(tube), face_(face_number), zone_(zone) {
    const SliceRules& rules = tube.rules();
    const Face& face = tube.face(face_);
    // Both walls are parallel, so each must be as steep as either.
    const double dip_slope =
        rules.is_flat() ? rules.up_slope() : 1 / std::tan(radians(std::max(rules.footwall_dip, rules.hangingwall_dip)));
    const double most_turn = rules.strike_slope() * face.u.length() / 2, most_tilt = dip_slope * face.v.length() / 2;
    // The polisher soon makes up for a corner that is out by less than half the scale.
    const auto steps_over = [&](double most, int limit) {
        return static_cast<int>(std::min<double>(limit, std::ceil(2 * most / tube.scale() - 1e-6)));
    };
    const int turns = steps_over(most_turn, size.turns), tilts = steps_over(most_tilt, size.tilts);

    const double reach = rules.any_width().high + most_turn + most_tilt, cell = tube.cell_length();
    const Interval ore = tube.place().ore, span = tube.span();
    origin_ = span.low + cell * std::max(0.0, std::floor((ore.low - reach - span.low) / cell));
    positions_ = 1 + static_cast<int>((std::min(span.high, ore.high + reach) - origin_) / cell + 1e-6);

    Slice all_ore{.face = face_};
    all_ore.walls[near_side].corners.fill(ore.low);
    all_ore.walls[far_side].corners.fill(ore.high);
    const FieldSums fields = tube.sampled_fields(all_ore);
    for (int turn = -turns; turn <= turns; ++turn) {
        const double along = most_turn * turn / std::max(1, turns);
        const std::size_t upright = planes_.size();
        for (int n = 0; n <= 2 * tilts; ++n) {
            const int tilt = n % 2 == 0 ? n / 2 : -(n + 1) / 2;  // upright first
            const double up = most_tilt * tilt / std::max(1, tilts);
            const double steepness = 2 * std::hypot(along / face.u.length(), up / face.v.length());
            if (rules.is_flat() && steepness > rules.strike_slope() + 1e-9) continue;
            add_plane(along, up, fields, size.sampling);
            planes_.back().upright = upright;
        }
    }
}

// `turn` and `tilt` are how far the wall moves across strike from its centre to its end, and to its back.
void PlaneWalls::add_plane(double turn, double tilt, const FieldSums& fields, Sampling sampling) {
    Plane& plane = planes_.emplace_back();
    plane.tilt.corners = {-turn - tilt, turn - tilt, tilt - turn, turn + tilt};
    plane.widths = widths_of(plane.tilt, fields);
    const double extent = std::abs(turn) + std::abs(tilt), cell = tube_.cell_length();
    const double past_ore = extent + plane.widths[0].least * cell;  // a wall further out would only add waste
    const double lowest = std::max(tube_.span().low + extent, tube_.place().ore.low - past_ore);
    const double highest = std::min(tube_.span().high - extent, tube_.place().ore.high + past_ore);
    plane.first = std::max(0, static_cast<int>(std::ceil((lowest - origin_) / cell - 1e-6)));
    plane.last = std::min(positions_ - 1, static_cast<int>(std::floor((highest - origin_) / cell + 1e-6)));
    tube_.rays(zone_).behind_plane(tube_.face(face_).bands[0], wall_at(plane, 0).quad(0), positions_, sampling,
                                   plane.behind);
}

std::array<PlaneWalls::Widths, 3> PlaneWalls::widths_of(const Wall& tilt, const FieldSums& fields) const {
    const double cell = tube_.cell_length();
    Slice probe{.face = face_, .walls = {tilt, tilt}, .zone = zone_};
    for (double& corner : probe.walls[near_side].corners) corner += tube_.span().low - 1e4;  // clear of any structure
    const Breach breach(tube_, probe, fields);
    const auto is_allowed = [&](double width) {
        Wall far = probe.walls[near_side];
        for (double& corner : far.corners) corner += width;
        return breach.of_walls(probe.walls[near_side], far) == 0;
    };
    Interval width = breach.width();
    width.high = std::min(width.high, tube_.span().length());
    if (!is_allowed(width.low)) return {};
    if (!is_allowed(width.high)) {  // for its hydraulic radii
        double too_wide = std::exchange(width.high, width.low);
        while (too_wide - width.high > cell / 2) {
            const double between = (width.high + too_wide) / 2;
            (is_allowed(between) ? width.high : too_wide) = between;
        }
    }
    const auto nearest = [&](double length) { return std::max(1, static_cast<int>(std::lround(length / cell))); };
    const auto within = [&](double least, double most) {
        return Widths{std::max(1, static_cast<int>(std::ceil(least / cell - 1e-6))),
                      static_cast<int>(std::floor(most / cell + 1e-6))};
    };
    const auto [thinner, thicker] = std::minmax({wall_skins(tube_, probe)[0], wall_skins(tube_, probe)[1]});
    const double lean = std::abs(tilt[2] - tilt[0]) / 2;
    return {Widths{nearest(width.low), nearest(width.high)},
            within(width.low - thinner + lean, width.high - thicker - lean),
            within(width.low - thinner - thicker, width.high - thinner - thicker)};
}

Wall PlaneWalls::wall_at(const Plane& plane, int position) const {
    Wall wall = plane.tilt;
    for (int corner = 0; corner < 4; ++corner) wall[corner] += origin_ + position * tube_.cell_length();
    return wall;
}

// For each position of a far wall, the first at which its near wall leaves barred ground and other stopes outside.
std::vector<int> PlaneWalls::first_near_walls(const Plane& plane, const Slices& standing) const {
    const Face& face = tube_.face(face_);
    const double pillar = tube_.rules().pillar_across();
    const Wall wall = wall_at(plane, 0);
    std::vector<int> first_near(positions_ + 1);
    // A stope must end by `from`, or start at `to` or later. Both are metres from position 0.
    const auto keep_out_of = [&](double from, double to) {
        const auto position = [&](double cells) { return static_cast<int>(std::clamp<double>(cells, 0, positions_)); };
        int& first = first_near[position(std::floor(from / tube_.cell_length() + 1e-6) + 1)];
        first = std::max(first, position(std::ceil(to / tube_.cell_length() - 1e-6)));
    };
    for (const Obstacle& obstacle : face.bands[0].obstacles) {
        const Interval reach = wall.quad(0).reach_over(obstacle.along, obstacle.up);
        keep_out_of(obstacle.across.low - reach.high, obstacle.across.high - reach.low);
    }
    for (const Slice& other : standing) {
        const Face& theirs = tube_.face_of(other);
        keep_out_of(tube_.clearance(face, wall, theirs, other.walls[near_side]) - pillar,
                    pillar - tube_.clearance(theirs, other.walls[far_side], face, wall));
    }
    for (int far = 1; far < positions_; ++far) first_near[far] = std::max(first_near[far], first_near[far - 1]);
    return first_near;
}

Seeds PlaneWalls::seeds(const Slices& standing) const {
    // Singles are kept for stretches of the tube that are about one scale long.
    struct Single {
        float value = impossible;
        int plane = 0, near = 0, far = 0;
    };
    const int stretch = std::max(1, static_cast<int>(std::lround(tube_.scale() / tube_.cell_length())));
    std::vector<Single> singles(positions_ / stretch + 2);
    Seeds found;
    for (int number = 0; number < std::ssize(planes_); ++number) {
        const Plane& plane = planes_[number];
        std::vector<int> first_near = first_near_walls(plane, standing);
        const auto [least, most] = plane.widths[0];
        const std::vector<float> values =
            best_single_stopes(plane.behind.value, first_near, plane.first, plane.last, least, most);
        for (int far = plane.first; far <= plane.last; ++far) {
            if (values[far] <= singles[far / stretch].value) continue;
            int near = far - least;
            while (plane.behind.value[far] - plane.behind.value[near] != values[far]) --near;
            singles[far / stretch] = {values[far], number, near, far};
        }
        if (tube_.rules().shares_walls())  // whose upright walls must keep clear too
            std::ranges::transform(first_near, first_near_walls(planes_[plane.upright], standing), first_near.begin(),
                                   [](int a, int b) { return std::max(a, b); });
        if (Slices run = Run(*this, plane, std::move(first_near), values).stopes(); !run.empty())
            found.runs.push_back(std::move(run));
    }
    std::ranges::stable_sort(found.runs, std::greater(), [](const Slices& run) { return total_value(run); });

    // Free corners may make a stope pay where no plane does, but not if it is little better than barren rock.
    const StopeLimits& limits = tube_.limits(zone_);
    const double least_volume = tube_.face(face_).area() * tube_.rules().diluted_width(zone_, {}).low;
    const double barren =
        limits.worth(tube_.site().rock.piece(Rock::missing, least_volume, top_of(tube_.site(), tube_.place().box)));
    constexpr double hopeless_share = 0.7;
    Slices on_slopes;
    for (std::size_t n = 0; n + 1 < singles.size(); ++n) {
        const auto [value, plane, near, far] = singles[n];
        const Slice slice{
            face_, {wall_at(planes_[plane], near), wall_at(planes_[plane], far)}, zone_, value - limits.fixed_cost};
        const bool is_peak = value > singles[n + 1].value && (n == 0 || value >= singles[n - 1].value);
        if (is_peak && slice.value > hopeless_share * barren) found.singles.push_back(slice);
        if (!is_peak && slice.value > 0) on_slopes.push_back(slice);
    }
    found.peaks = found.singles.size();
    for (Slices* list : {&found.singles, &on_slopes}) std::ranges::stable_sort(*list, std::greater(), &Slice::value);
    found.singles.insert(found.singles.end(), on_slopes.begin(), on_slopes.end());
    return found;
}

}  // namespace stopewright::slices
