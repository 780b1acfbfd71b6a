#include "core/methods/slices/stope_outline.h"

#include <set>

namespace stopewright::slices {
namespace {

constexpr double host_rounding = 2e-3;

double cross_in_face(Vec3 a, Vec3 b) { return a.x * b.y - a.y * b.x; }

// Each edge once, by the numbers of its points.
std::set<std::pair<int, int>> edges_of(const Mesh& mesh) {
    std::set<std::pair<int, int>> edges;
    for (const Triangle& triangle : mesh.triangles)
        for (int n = 0; n < 3; ++n) edges.insert(std::minmax(triangle[n], triangle[(n + 1) % 3]));
    return edges;
}

// Where the edges of two meshes cross, as seen across strike.
void add_crossings_of_edges(const Mesh& one, const Mesh& other, std::vector<Vec3>& places) {
    const std::set<std::pair<int, int>> other_edges = edges_of(other);
    for (const auto& [from, to] : edges_of(one)) {
        const Vec3 start = one.points[from], along = one.points[to] - start;
        for (const auto& [other_from, other_to] : other_edges) {
            const Vec3 apart = other.points[other_from] - start;
            const Vec3 other_along = other.points[other_to] - other.points[other_from];
            const double turn = cross_in_face(along, other_along);
            if (std::abs(turn) < host_rounding) continue;
            const double share = cross_in_face(apart, other_along) / turn;
            const double other_share = cross_in_face(apart, along) / turn;
            if (share > 0 && share < 1 && other_share > 0 && other_share < 1) places.push_back(start + along * share);
        }
    }
}

}  // namespace

StopeOutline::StopeOutline(const SliceRules& rules, const Mesh& solid) : mesh_{{}, solid.triangles} {
    for (const Vec3& point : solid.points) {
        const double along = point[rules.strike_axis], up = point[rules.up_axis];
        mesh_.points.push_back(
            {along, rules.grading ? rules.grading->in_name(along, up) : up, point[rules.across_axis]});
    }
    box_ = bounds(mesh_.points);
}

std::optional<Interval> StopeOutline::walls_at(double along, double up) const {
    constexpr double least_area = 0.05;  // twice that of a triangle: less is a floor or an end, seen edge on
    constexpr double outside = -5e-4;    // as a share of a triangle, which allows for rounded corners
    const Vec3 point{std::clamp(along, box_.low.x, box_.high.x), std::clamp(up, box_.low.y, box_.high.y), 0};
    Interval walls{infinity, -infinity};
    for (const Triangle& triangle : mesh_.triangles) {
        const auto [a, b, c] = mesh_.corners(triangle);
        const double area = cross_in_face(b - a, c - a);
        if (std::abs(area) < least_area) continue;
        const double share_b = cross_in_face(point - a, c - a) / area, share_c = cross_in_face(b - a, point - a) / area;
        if (share_b < outside || share_c < outside || 1 - share_b - share_c < outside) continue;
        const double across = a.z + share_b * (b.z - a.z) + share_c * (c.z - a.z);
        walls = {std::min(walls.low, across), std::max(walls.high, across)};
    }
    return walls.low < walls.high ? std::optional(walls) : std::nullopt;
}

// Both walls are plane between the corners of either and the places where their edges cross, so only those are tried.
double separation_of(const StopeOutline& one, const StopeOutline& other) {
    constexpr std::size_t most_pairs = 20'000;  // of triangles; a solid with so many has corners enough
    std::vector<Vec3> places = one.mesh_.points;
    places.insert(places.end(), other.mesh_.points.begin(), other.mesh_.points.end());
    if (one.mesh_.triangles.size() * other.mesh_.triangles.size() < most_pairs)
        add_crossings_of_edges(one.mesh_, other.mesh_, places);
    const Box shared = common(one.box_, other.box_);
    double forwards = infinity, backwards = infinity;
    for (const Vec3& place : places) {
        const Vec3 within = highest(shared.low, lowest(shared.high, place));
        const std::optional<Interval> own = one.walls_at(within.x, within.y),
                                      theirs = other.walls_at(within.x, within.y);
        if (!own || !theirs) continue;
        forwards = std::min(forwards, theirs->low - own->high);
        backwards = std::min(backwards, own->low - theirs->high);
    }
    return std::max(forwards, backwards);
}

std::optional<Seam> seam_between(const SliceRules& rules, const Box& first, const Box& other) {
    const std::array pillars{rules.pillar[rules.strike_axis], rules.pillar[rules.up_axis]};
    const Box shared = common(first, other);
    for (const int way : {0, 1}) {
        const Interval extent{shared.low[1 - way], shared.high[1 - way]};
        if (rules.max_step[way] == infinity || extent.length() < host_rounding) continue;
        const auto is_only_a_pillar = [&](double gap) {
            return gap > -host_rounding && gap < pillars[way] + host_rounding;
        };
        if (is_only_a_pillar(other.low[way] - first.high[way]))
            return Seam{way, true, first.high[way], other.low[way], extent};
        if (is_only_a_pillar(first.low[way] - other.high[way]))
            return Seam{way, false, first.low[way], other.high[way], extent};
    }
    return std::nullopt;
}

std::vector<double> places_along(const Seam& seam, const StopeOutline& outline, double own_edge) {
    std::vector places{seam.extent.low, seam.extent.high};
    for (const Vec3& corner : outline.corners()) {
        const double place = corner[1 - seam.way];
        const bool is_on_seam = std::abs(corner[seam.way] - own_edge) < host_rounding && place > seam.extent.low &&
                                place < seam.extent.high;
        const auto is_near = [&](double known) { return std::abs(known - place) < host_rounding; };
        if (is_on_seam && std::ranges::none_of(places, is_near)) places.push_back(place);
    }
    return places;
}

bool break_their_pillar(const SliceRules& rules, const StopeOutline& one, const StopeOutline& other, double tolerance) {
    const Vec3 pillar{rules.pillar[rules.strike_axis], rules.pillar[rules.up_axis], rules.pillar_across()};
    const Vec3 gaps = highest(one.box().low - other.box().high, other.box().low - one.box().high);
    for (int axis = 0; axis < 3; ++axis)
        if (gaps[axis] >= pillar[axis] - (axis == 2 ? tolerance : host_rounding / 2)) return false;
    return separation_of(one, other) < pillar.z - tolerance;
}

bool break_their_step(const SliceRules& rules, const StopeOutline& one, const StopeOutline& other) {
    const std::optional<Seam> seam = seam_between(rules, one.box(), other.box());
    if (!seam) return false;
    const double limit = rules.max_step[seam->way];
    std::vector<double> places = places_along(*seam, one, seam->here);
    std::ranges::copy(places_along(*seam, other, seam->there), std::back_inserter(places));
    double overlap = 0, step = 0;
    for (const double place : places) {
        const std::array here = seam->point(place, false), there = seam->point(place, true);
        const std::optional<Interval> own = one.walls_at(here[0], here[1]), theirs = other.walls_at(there[0], there[1]);
        if (!own || !theirs) continue;
        overlap = std::max(overlap, std::min(own->high, theirs->high) - std::max(own->low, theirs->low));
        step = std::max({step, std::abs(own->low - theirs->low), std::abs(own->high - theirs->high)});
    }
    // Panels that share walls touch the next panel but one by up to a step, and are not its neighbours.
    const double least_overlap = (rules.shares_walls() ? limit : 0) + host_rounding / 4;
    return overlap > least_overlap && step > limit + host_rounding / 2;
}

}  // namespace stopewright::slices
