#pragma once

#include <span>
#include <vector>

#include "core/foundation/geometry/clipper.h"

namespace stopewright {

// A part of the mine that a rule speaks of: some of the model's rows, or the inside of closed solids.
// Solids are in the framework's axes.
class Region {
public:
    explicit Region(std::vector<bool> rows) : rows_(std::move(rows)) {}
    // With a stand-off, everything nearer than that to `rim` is touched too. `rim` defaults to the solid's faces.
    Region(const Mesh& solid, double standoff, const Mesh* rim = nullptr);

    bool is_of_rows() const { return !rows_.empty(); }
    bool has_row(std::size_t row) const { return rows_[row]; }

    double volume_in(const Box& box) const { return std::min(box.volume(), clipper_.inside(box).volume); }
    bool covers(const Box& box) const { return volume_in(box) > box.volume() * (1 - 1e-7); }
    bool touches(const Box& box) const;

private:
    std::vector<bool> rows_;
    Clipper clipper_{Mesh{}};
    double standoff_ = 0;
    std::vector<std::array<Vec3, 3>> rim_;
    BoxIndex rim_index_;
};

// The ground inside closed outlines, seen in plan, between two elevations. An outline inside another is a hole.
// Lids are fans that overlap and cancel where an outline is not convex, which suits the Clipper; only `walls` are real
// faces.
struct Prism {
    Mesh solid, walls;
};
Prism prism_of(std::span<const Polyline> outlines, double bottom, double top);

// The ground at least `depth` beneath a surface, down to `bottom`.
Mesh ground_beneath(const Mesh& surface, double depth, double bottom);

}  // namespace stopewright
