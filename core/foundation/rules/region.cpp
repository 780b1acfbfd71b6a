#include "core/foundation/rules/region.h"

#include <map>

#include "core/foundation/geometry/distance.h"
#include "core/foundation/geometry/polygon.h"

namespace stopewright {
namespace {

constexpr double no_share = 1e-7;    // of a box: what rounding leaves where a face lies along its side
constexpr double no_length = 1e-6;   // solids are written to the micrometre
constexpr double probe_size = 1e-4;  // a crack between two solids that is thinner than this is not a gap

BoxIndex index_of(const Mesh& mesh) {
    std::vector<Box> boxes;
    for (const Triangle& triangle : mesh.triangles) boxes.push_back(bounds(mesh.corners(triangle)));
    return BoxIndex(boxes);
}

// A convex piece of a face, with any number of corners.
using Shard = std::vector<Vec3>;

// Splits each shard that the plane passes through.
void split_by(std::vector<Shard>& shards, Vec3 on_plane, Vec3 normal) {
    for (std::size_t n = 0, count = shards.size(); n < count; ++n) {
        std::vector<double> heights;
        for (const Vec3& point : shards[n]) heights.push_back(dot(point - on_plane, normal));
        if (std::ranges::min(heights) > -no_length || std::ranges::max(heights) < no_length) continue;
        std::array<Shard, 2> halves;
        for (std::size_t at = 0, before = heights.size() - 1; at < heights.size(); before = at++) {
            const Vec3 a = shards[n][before], b = shards[n][at];
            if ((heights[before] < 0) != (heights[at] < 0))
                for (Shard& half : halves)
                    half.push_back(a + (b - a) * (heights[before] / (heights[before] - heights[at])));
            halves[heights[at] < 0 ? 0 : 1].push_back(b);
        }
        shards[n] = std::move(halves[0]);
        shards.push_back(std::move(halves[1]));
    }
}

}  // namespace

PlacedRegion::PlacedRegion(Shape shape) : shape_(std::move(shape)), clipper_(shape_.solids) {
    if (shape_.standoff > 0) rim_index_ = index_of(shape_.rim);
    if (shape_.layers > 1) face_index_ = index_of(shape_.solids);
}

bool PlacedRegion::covers(const Box& box) const {
    return volume_in(box) > box.volume() * (1 - no_share) && (shape_.layers == 1 || !has_gap_in(box));
}

// Ground that two solids hold counts twice, and can hide ground that none does. A gap would border on the outside of
// some face. Cut by all the others, each shard of a face has the same ground all along it, so one probe tells.
bool PlacedRegion::has_gap_in(const Box& box) const {
    const Box inner = box.grown(-3 * probe_size);
    std::vector<std::pair<Shard, Vec3>> faces;  // what lies in the box, and the outward normal
    face_index_.near(inner, [&](int n) {
        const auto [a, b, c] = shape_.solids.corners(shape_.solids.triangles[n]);
        const Vec3 normal = cross(b - a, c - a);
        Polygon piece{{a, b, c}, 3};
        piece.keep_within(inner);
        if (piece.count >= 3 && length(normal) > 0)
            faces.emplace_back(Shard(piece.points.begin(), piece.points.begin() + piece.count),
                               normal * (1 / length(normal)));
    });
    for (const auto& [face, outward] : faces) {
        std::vector<Shard> shards{face};
        const Box reach = bounds(face).grown(probe_size);
        for (const auto& [other, normal] : faces)
            if (overlap(reach, bounds(other).grown(probe_size))) split_by(shards, other[0], normal);
        for (const Shard& shard : shards) {
            Vec3 centre = outward * (2 * probe_size);
            for (const Vec3& point : shard) centre += (point - shard[0]) * (1.0 / static_cast<double>(shard.size()));
            const Box probe = Box{shard[0] + centre, shard[0] + centre}.grown(probe_size / 2);
            if (clipper_.inside(probe).volume < probe.volume() / 2) return true;
        }
    }
    return false;
}

bool PlacedRegion::touches(const Box& box) const {
    bool touched = volume_in({box.low - shape_.pillar, box.high + shape_.pillar}) > box.volume() * no_share;
    rim_index_.near(box.grown(shape_.standoff), [&](int n) {
        touched = touched || distance(box, shape_.rim.corners(shape_.rim.triangles[n])) < shape_.standoff - no_length;
    });
    return touched;
}

Mesh ground_beneath(const Mesh& surface, double depth, double bottom) {
    Mesh ground;
    const int count = static_cast<int>(surface.points.size());
    for (const Vec3& p : surface.points) ground.points.push_back({p.x, p.y, p.z - depth});
    for (const Vec3& p : surface.points) ground.points.push_back({p.x, p.y, std::min(bottom, p.z - depth)});
    std::map<std::pair<int, int>, int> rim;  // edges that no opposite edge cancels
    for (Triangle t : surface.triangles) {
        const auto [a, b, c] = surface.corners(t);
        if (cross(b - a, c - a).z < 0) std::swap(t[1], t[2]);
        ground.triangles.push_back(t);
        ground.triangles.push_back({t[0] + count, t[2] + count, t[1] + count});
        for (int n = 0; n < 3; ++n) rim[std::minmax(t[n], t[(n + 1) % 3])] += t[n] < t[(n + 1) % 3] ? 1 : -1;
    }
    for (const auto& [edge, uses] : rim) {
        const auto [from, to] = uses > 0 ? edge : std::pair(edge.second, edge.first);
        for (int n = 0; n < std::abs(uses); ++n) ground.add_face(std::array{to, from, from + count, to + count});
    }
    return ground;
}

}  // namespace stopewright
