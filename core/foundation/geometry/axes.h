// The three sets of axes, and the only ways between them.
//
// Within the core, a bare Vec3, Box or Mesh is in the framework's axes. Whatever is in the world's or the model's has
// a type that says so, and a Transform takes only the type that it starts from.
#pragma once

#include "core/foundation/geometry/mesh.h"
#include "stopewright/geometry.h"

namespace stopewright {

struct WorldAxes {
    using Point = WorldPoint;
};
struct ModelAxes {
    using Point = ModelPoint;
};
struct FrameworkAxes {
    using Point = Vec3;
};

// The bare numbers, for arithmetic that stays within one set of axes and for files, which hold only the world's.
inline Vec3 coordinates(WorldPoint p) { return {p.east, p.north, p.elevation}; }
inline Vec3 coordinates(ModelPoint p) { return {p.x, p.y, p.z}; }
inline Vec3 coordinates(Vec3 p) { return p; }
Mesh coordinates(const WorldMesh& mesh);

inline WorldPoint world_point(Vec3 p) { return {p.x, p.y, p.z}; }
WorldMesh world_mesh(const Mesh& mesh);

inline Vec3 as_vector(Lengths lengths) { return {lengths[0], lengths[1], lengths[2]}; }

// A box along the model's axes: a row, or the frame.
class ModelBox {
public:
    explicit ModelBox(const Box& box) : box_(box) {}

    bool empty() const { return box_.empty(); }
    double volume() const { return box_.volume(); }
    ModelPoint centre() const { return {box_.centre().x, box_.centre().y, box_.centre().z}; }
    const Box& in_model_axes() const { return box_; }

private:
    Box box_;
};

template <class From, class To>
class Transform {
public:
    Transform() = default;
    explicit Transform(const Placement& placement) : placement_(placement), is_unturned_(placement.is_unturned()) {}

    typename To::Point operator()(typename From::Point point) const {
        const Vec3 moved = placement_(coordinates(point));
        return {moved.x, moved.y, moved.z};
    }
    Transform<To, From> inverse() const { return Transform<To, From>(placement_.inverse()); }

    // `first`, and then this.
    template <class Before>
    Transform<Before, To> after(const Transform<Before, From>& first) const {
        return Transform<Before, To>(placement_ * first.placement());
    }

    bool is_unturned() const { return is_unturned_; }
    bool is_upright() const { return placement_.is_upright(); }
    const Placement& placement() const { return placement_; }

private:
    Placement placement_;
    bool is_unturned_ = true;
};

using ModelToWorld = Transform<ModelAxes, WorldAxes>;
using ModelToFramework = Transform<ModelAxes, FrameworkAxes>;
using FrameworkToWorld = Transform<FrameworkAxes, WorldAxes>;
using WorldToFramework = Transform<WorldAxes, FrameworkAxes>;

// The least box of the framework that holds it.
inline Box bounds(const ModelBox& box, const ModelToFramework& transform) {
    const Box& own = box.in_model_axes();
    const Placement& placement = transform.placement();
    return transform.is_unturned() ? Box{own.low + placement.shift, own.high + placement.shift} : placement.bounds(own);
}

inline Mesh placed(const WorldMesh& mesh, const WorldToFramework& transform) {
    return placed(coordinates(mesh), transform.placement());
}
inline Mesh placed(const ModelBox& box, const ModelToFramework& transform) {
    return placed(box_mesh(box.in_model_axes()), transform.placement());
}

}  // namespace stopewright
