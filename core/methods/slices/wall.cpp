#include "core/methods/slices/wall.h"

namespace stopewright::slices {
namespace {

Interval in_both(Interval a, Interval b) { return {std::max(a.low, b.low), std::min(a.high, b.high)}; }

// The fold of a quad, as a line over the face.
struct Diagonal {
    Diagonal(const Band& band, const Quad& quad)
        : start(band.u.low),
          height(quad.is_flipped ? band.v.high : band.v.low),
          slope((quad.is_flipped ? -1 : 1) * band.v.length() / band.u.length()) {}

    double v_at(double u) const { return height + slope * (u - start); }
    double u_at(double v) const { return start + (v - height) / slope; }

    double start, height, slope;
};

// Both quads are plane between the corners of the shared rectangle and the places where their diagonals meet its sides
// or each other, so only those need measuring. A point that falls outside is pulled in, where it does no harm.
double least_between(const Band& first, const Quad& before, const Band& second, const Quad& after) {
    const Interval u = in_both(first.u, second.u), v = in_both(first.v, second.v);
    double least = infinity;
    const auto measure = [&](double at_u, double at_v) {
        at_u = std::max(u.low, std::min(at_u, u.high));
        at_v = std::max(v.low, std::min(at_v, v.high));
        const double apart = after.at(share_of(second.u, at_u), share_of(second.v, at_v)) -
                             before.at(share_of(first.u, at_u), share_of(first.v, at_v));
        least = std::min(least, apart);
    };
    const Diagonal one(first, before), other(second, after);
    for (const double at_u : {u.low, u.high})
        for (const double at_v : {v.low, v.high, one.v_at(at_u), other.v_at(at_u)}) measure(at_u, at_v);
    for (const double at_v : {v.low, v.high})
        for (const double at_u : {one.u_at(at_v), other.u_at(at_v)}) measure(at_u, at_v);
    if (std::abs(one.slope - other.slope) > 1e-9) {
        const double crossing = u.low + (other.v_at(u.low) - one.v_at(u.low)) / (one.slope - other.slope);
        measure(crossing, one.v_at(crossing));
    }
    return least;
}

}  // namespace

// Those are at the rectangle's corners, or where the diagonal crosses its sides.
Interval Quad::reach_over(Interval along, Interval up) const {
    Interval reach{infinity, -infinity};
    const auto add = [&](double at_along, double at_up) {
        const double across = at(at_along, at_up);
        reach = {std::min(reach.low, across), std::max(reach.high, across)};
    };
    const auto on_diagonal = [&](double share, Interval within) {
        return std::max(within.low, std::min(is_flipped ? 1 - share : share, within.high));
    };
    for (const double side : {along.low, along.high})
        for (const double at_up : {up.low, up.high, on_diagonal(side, up)}) add(side, at_up);
    for (const double side : {up.low, up.high}) add(on_diagonal(side, along), side);
    return reach;
}

Band::Band(Interval along, Interval up, const std::array<double, 4>& corner_heights)
    : u(along),
      v(up),
      heights(corner_heights),
      per_length_(1 / u.length()),
      per_height_{1 / height(0), 1 / height(1)} {}

double Band::height_at(double at_u, double at_v) const {
    const bool is_level = heights == std::array{v.low, v.low, v.high, v.high};
    if (is_level) return at_v;
    const double floor = std::lerp(heights[0], heights[1], share_of(u, at_u));
    const double back = std::lerp(heights[2], heights[3], share_of(u, at_u));
    return std::lerp(floor, back, share_of(v, at_v));
}

int Face::band_at(double at_v) const {
    int band = 0;
    while (band + 1 < band_count() && at_v > bands[band].v.high) ++band;
    return band;
}

double Face::wall_at(const Wall& wall, double at_u, double at_v) const {
    const int band = band_at(at_v);
    return wall.quad(band).at(share_of(u, at_u), share_of(bands[band].v, at_v));
}

double Face::mean_of(const Wall& wall) const {
    double sum = 0;
    for (int corner = 0; corner < corner_count(); ++corner) sum += wall[corner];
    return sum / corner_count();
}

Interval Face::separation(const Wall& before, const Wall& after) const {
    Interval apart{infinity, -infinity};
    const auto add = [&](double distance) { apart = {std::min(apart.low, distance), std::max(apart.high, distance)}; };
    for (int corner = 0; corner < corner_count(); ++corner) add(after[corner] - before[corner]);
    for (int band = 0; band < band_count(); ++band)
        if (before.is_flipped[band] != after.is_flipped[band])
            add(after.quad(band).centre() - before.quad(band).centre());
    return apart;
}

double least_separation(const Face& face_before, const Wall& before, const Face& face_after, const Wall& after) {
    if (&face_before == &face_after) return face_before.separation(before, after).low;
    double least = infinity;
    for (int first = 0; first < face_before.band_count(); ++first) {
        for (int second = 0; second < face_after.band_count(); ++second) {
            const Band &one = face_before.bands[first], &other = face_after.bands[second];
            if (in_both(one.v, other.v).length() < -1e-9) continue;
            least = std::min(least, least_between(one, before.quad(first), other, after.quad(second)));
        }
    }
    return least;
}

double total_value(const Slices& slices) {
    double sum = 0;
    for (const Slice& slice : slices) sum += slice.value;
    return sum;
}

double total_value(std::span<const Slices> tubes) {
    double sum = 0;
    for (const Slices& slices : tubes) sum += total_value(slices);
    return sum;
}

bool share_a_wall(const Slice& before, const Slice& after) {
    constexpr double same_place = 1e-6;
    if (!before.is_shared[far_side] || !after.is_shared[near_side] || before.face != after.face) return false;
    // A shared wall is upright, so its floor says where it is.
    return std::abs(before.walls[far_side][0] - after.walls[near_side][0]) < same_place &&
           std::abs(before.walls[far_side][1] - after.walls[near_side][1]) < same_place;
}

void drop_unpaying(Slices& slices) {
    std::erase_if(slices, [](const Slice& slice) { return slice.value <= 0; });
    std::ranges::stable_sort(slices, {}, &Slice::middle);
    for (Slice& slice : slices) {
        const auto is_before = [&](const Slice& other) { return share_a_wall(other, slice); };
        const auto is_after = [&](const Slice& other) { return share_a_wall(slice, other); };
        const std::array still_shared{std::ranges::any_of(slices, is_before), std::ranges::any_of(slices, is_after)};
        if (still_shared == slice.is_shared) continue;
        slice.is_shared = still_shared;
        slice.is_verified = false;
    }
}

}  // namespace stopewright::slices
