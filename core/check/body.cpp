// Seen along an axis, a face is a triangle with a height that is linear over it. A solid is the signed sum of the
// columns beneath its faces, so every measure here is an integral or an extreme of linear heights over a convex patch.
#include "core/check/body.h"

namespace stopewright::checking {
namespace {

constexpr double edge_on = 1e-9;  // a face tilted less than this from the line of sight has no area to speak of

struct Spot {
    double u = 0, v = 0;
};

struct Linear {
    double at_origin = 0, per_u = 0, per_v = 0;

    double operator()(Spot spot) const { return at_origin + per_u * spot.u + per_v * spot.v; }
    Linear operator-(const Linear& other) const {
        return {at_origin - other.at_origin, per_u - other.per_u, per_v - other.per_v};
    }
};

// A convex polygon, anticlockwise.
class Patch {
public:
    Patch(Spot a, Spot b, Spot c) : corners_{a, b, c}, count_(3) {}

    std::span<const Spot> corners() const { return {corners_.data(), count_}; }

    // The part on which `height` is not negative.
    Patch where(const Linear& height) const {
        Patch part = *this;
        part.count_ = 0;
        for (std::size_t n = 0; n < count_ && part.count_ + 2 <= corners_.size(); ++n) {
            const Spot here = corners_[n], next = corners_[n + 1 == count_ ? 0 : n + 1];
            const double from = height(here), to = height(next);
            if (from >= 0) part.corners_[part.count_++] = here;
            if (from * to >= 0) continue;
            const double share = from / (from - to);
            part.corners_[part.count_++] = {here.u + share * (next.u - here.u), here.v + share * (next.v - here.v)};
        }
        return part;
    }

    Patch within(const Patch& other) const {
        Patch part = *this;
        for (std::size_t n = 0; n < other.count_; ++n) {
            const Spot a = other.corners_[n], b = other.corners_[(n + 1) % other.count_];
            part = part.where({(b.v - a.v) * a.u - (b.u - a.u) * a.v, a.v - b.v, b.u - a.u});
        }
        return part;
    }

    double integral(const Linear& height) const {
        double sum = 0;
        for (std::size_t n = 2; n < count_; ++n) {
            const Spot a = corners_[0], b = corners_[n - 1], c = corners_[n];
            const double twice_area = (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);
            sum += twice_area * (height(a) + height(b) + height(c)) / 6;
        }
        return sum;
    }

private:
    std::array<Spot, 16> corners_;  // a triangle gains one at each of at most nine cuts
    std::size_t count_;
};

// A face seen along an axis, measured from `origin`.
struct Lid {
    Patch patch;
    Linear height;
    int way = 0;  // 1 if it looks along the axis, -1 if back
};

std::optional<Lid> lid_of(const Face& face, int axis, Vec3 origin, double least_tilt = edge_on) {
    const int u = (axis + 1) % 3, v = (axis + 2) % 3;
    const Vec3 normal = cross(face[1] - face[0], face[2] - face[0]), a = face[0] - origin;
    if (normal[axis] * normal[axis] <= least_tilt * least_tilt * dot(normal, normal)) return std::nullopt;
    const auto spot = [&](int n) { return Spot{face[n][u] - origin[u], face[n][v] - origin[v]}; };
    const Linear height{dot(normal, a) / normal[axis], -normal[u] / normal[axis], -normal[v] / normal[axis]};
    if (normal[axis] > 0) return Lid{{spot(0), spot(1), spot(2)}, height, 1};
    return Lid{{spot(0), spot(2), spot(1)}, height, -1};
}

// For a box with its low corner at the origin, seen from above.
Patch over(const Patch& patch, Vec3 size) {
    return patch.where({0, 1, 0}).where({size.x, -1, 0}).where({0, 0, 1}).where({size.y, 0, -1});
}

// The volume between the levels 0 and `top` that lies beneath `height`.
double column(const Patch& patch, const Linear& height, double top) {
    const Linear excess = height - Linear{top};
    return patch.where(height).integral(height) - patch.where(excess).integral(excess);
}

Box along_whole_axis(Box box, int axis) {
    box.low[axis] = -infinity;
    box.high[axis] = infinity;
    return box;
}

Box and_above(Box box) {
    box.high.z = infinity;
    return box;
}

Box box_of(const Face& face) {
    return {lowest(face[0], lowest(face[1], face[2])), highest(face[0], highest(face[1], face[2]))};
}

double to_segment(Vec3 point, Vec3 from, Vec3 to) {
    const Vec3 along = to - from;
    const double share = dot(along, along) > 0 ? dot(point - from, along) / dot(along, along) : 0;
    return length(from + along * std::clamp(share, 0.0, 1.0) - point);
}

// From each corner of `first` to `second`, and between the insides of their edges.
double one_way_distance(const Face& first, const Face& second) {
    const Vec3 normal = unit_normal(second);
    double least = infinity;
    for (int n = 0; n < 3; ++n) {
        const Vec3 point = first[n], along = first[(n + 1) % 3] - point;
        bool is_over_face = length(normal) > 0;
        for (int m = 0; m < 3; ++m) {
            const Vec3 start = second[m], edge = second[(m + 1) % 3] - start, across = cross(along, edge);
            is_over_face = is_over_face && dot(cross(edge, point - start), normal) >= 0;
            least = std::min(least, to_segment(point, start, start + edge));
            if (dot(across, across) == 0) continue;
            const double share = dot(cross(start - point, edge), across) / dot(across, across);
            least = std::min(least, to_segment(point + along * std::clamp(share, 0.0, 1.0), start, start + edge));
        }
        if (is_over_face) least = std::min(least, std::abs(dot(point - second[0], normal)));
    }
    return least;
}

}  // namespace

Vec3 unit_normal(const Face& face) {
    const Vec3 normal = cross(face[1] - face[0], face[2] - face[0]);
    return length(normal) > 0 ? normal * (1 / length(normal)) : Vec3{};
}

Body::Body(const Mesh& mesh) {
    std::vector<Box> boxes;
    for (const Triangle& triangle : mesh.triangles)
        box_.add(boxes.emplace_back(box_of(faces_.emplace_back(mesh.corners(triangle)))));
    for (const auto& [a, b, c] : faces_) {
        const Vec3 normal = cross(b - a, c - a);
        area_ += length(normal) / 2;
        volume_ += normal.z * ((a.z - box_.low.z) + (b.z - box_.low.z) + (c.z - box_.low.z)) / 6;
    }
    index_ = BoxIndex(boxes);
}

double volume_in(const Body& body, const Box& box) {
    const Box part = common(box, body.box());
    if (part.empty()) return 0;
    if (body.faces().size() == 12 && body.fills_box(1e-12)) return part.volume();
    double sum = 0;
    body.near(and_above(part), [&](const Face& face) {
        if (const std::optional<Lid> lid = lid_of(face, 2, part.low))
            sum += lid->way * column(over(lid->patch, part.size()), lid->height, part.size().z);
    });
    return sum;
}

double shared_volume(const Body& first, const Body& second, const Box& within) {
    const Box part = common(within, common(first.box(), second.box()));
    if (part.empty()) return 0;
    double sum = 0;
    first.near(and_above(part), [&](const Face& face) {
        const std::optional<Lid> mine = lid_of(face, 2, part.low);
        if (!mine) return;
        const Patch seen = over(mine->patch, part.size());
        second.near(common(and_above(part), along_whole_axis(box_of(face), 2)), [&](const Face& other) {
            const std::optional<Lid> theirs = lid_of(other, 2, part.low);
            if (!theirs) return;
            // Beneath the lower of the two: beneath mine, less what of that is above theirs.
            const Patch both = seen.within(theirs->patch), mine_higher = both.where(mine->height - theirs->height);
            const double top = part.size().z;
            const double between = column(mine_higher, mine->height, top) - column(mine_higher, theirs->height, top);
            sum += mine->way * theirs->way * (column(both, mine->height, top) - between);
        });
    });
    return sum;
}

std::vector<Crossing> crossings(const Body& body, Vec3 point, int axis) {
    point += Vec3{1.3e-7, 3.1e-7, 7.7e-7};  // off edges and diagonals, which run through round numbers
    std::vector<Crossing> found;
    body.near(along_whole_axis({point, point}, axis), [&](const Face& face) {
        const std::optional<Lid> lid = lid_of(face, axis, point);
        if (!lid) return;
        const std::span<const Spot> c = lid->patch.corners();
        const auto passes_left = [&](int n) { return c[n].u * c[(n + 1) % 3].v > c[n].v * c[(n + 1) % 3].u; };
        if (passes_left(0) && passes_left(1) && passes_left(2))
            found.push_back({point[axis] + lid->height({}), -lid->way});
    });
    std::sort(found.begin(), found.end());
    return found;
}

Spread spread(const Body& from, const Body& to, int axis, int way, double least_tilt) {
    constexpr double no_area = 1e-9;  // what faces that only share an edge have in common
    constexpr double thinnest_overlap = 1e-3;
    const Vec3 origin = from.box().low;
    Spread found;
    for (const Face& face : from.faces()) {
        const std::optional<Lid> mine = lid_of(face, axis, origin, least_tilt);
        if (!mine || mine->way != way) continue;
        to.near(along_whole_axis(box_of(face), axis), [&](const Face& other) {
            const std::optional<Lid> theirs = lid_of(other, axis, origin, least_tilt);
            if (!theirs || theirs->way == way) return;
            const Patch both = mine->patch.within(theirs->patch);
            const double area = both.integral({1});
            if (area <= no_area) return;
            found.area += area;
            const double cosine = std::min(std::abs(unit_normal(face)[axis]), std::abs(unit_normal(other)[axis]));
            // Where both walls bend, rounding lets each band face a sliver of the next, which has another slope.
            const bool is_sliver = area < thinnest_overlap * length(box_of(face).size());
            for (const Spot& spot : both.corners()) {
                const double apart = theirs->height(spot) - mine->height(spot);
                found.least = std::min(found.least, apart);
                found.most = std::max(found.most, apart);
                if (is_sliver) continue;
                found.square = {std::min(found.square.low, apart * cosine),
                                std::max(found.square.high, apart * cosine)};
            }
        });
    }
    return found;
}

double distance(const Body& first, const Body& second, double reach) {
    first.near(second.box().grown(reach), [&](const Face& face) {
        second.near(box_of(face).grown(reach), [&](const Face& other) {
            reach = std::min({reach, one_way_distance(face, other), one_way_distance(other, face)});
        });
    });
    return reach;
}

// The line is a little to one side, so that it passes along no edge.
bool is_inside(const Body& solid, Vec3 point) {
    if (!solid.box().holds(point)) return false;
    int depth = 0;
    for (const Crossing& crossing : crossings(solid, point + Vec3{1.3e-4, 0.7e-4, 0}, 2))
        depth += crossing.at < point.z ? crossing.way : 0;
    return depth > 0;
}

}  // namespace stopewright::checking
