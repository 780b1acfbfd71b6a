#pragma once

#include <vector>

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/clipper.h"

namespace stopewright {

// A part of the mine that a rule speaks of: some of the model's rows, or the ground inside any of some solids.
class PlacedRegion {
public:
    // Hosts write coordinates to the millimetre, so in a turned framework a face may be out by up to this much.
    static constexpr double rounding = 1e-3;

    // The solids as data, for code that measures them in its own way.
    struct Shape {
        Mesh solids;
        int layers = 1;  // the most of them that may hold one point
        double standoff = 0;
        Mesh rim;              // the faces that the stand-off is kept from
        bool is_sill = false;  // a level slab that `sill_pillars` keeps, in a framework that is not upright
        Vec3 pillar{};         // that is kept from the solids along each axis, as between stopes
    };

    explicit PlacedRegion(std::vector<bool> rows) : rows_(std::move(rows)) {}
    explicit PlacedRegion(Shape shape);

    bool is_of_rows() const { return !rows_.empty(); }
    bool has_row(std::size_t row) const { return rows_[row]; }
    const Shape& shape() const { return shape_; }
    const Clipper& clipper() const { return clipper_; }

    // Exact unless solids overlap within the box, when it may be too high.
    double volume_in(const Box& box) const { return std::min(box.volume(), clipper_.inside(box).volume); }
    bool covers(const Box& box) const;   // exact, however the solids overlap
    bool touches(const Box& box) const;  // or is nearer than the stand-off or the pillar

private:
    bool has_gap_in(const Box& box) const;

    std::vector<bool> rows_;
    Shape shape_;
    Clipper clipper_{Mesh{}};
    BoxIndex rim_index_, face_index_;
};

// The ground at least `depth` beneath a surface, down to `bottom`, all along the surface's own Z.
Mesh ground_beneath(const Mesh& surface, double depth, double bottom);

}  // namespace stopewright
