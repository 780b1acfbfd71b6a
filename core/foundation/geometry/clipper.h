// How much of a box lies inside a closed solid, exactly.
//
// By the divergence theorem, that is the sum over the solid's triangles of the part of the box that lies beneath
// each: added under a triangle that faces up, taken away under one that faces down. No point is ever classed as
// inside or outside, so a face, edge or diagonal through a cell's centre or corner is no special case.
#pragma once

#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/mesh.h"

namespace stopewright {

class Clipper {
public:
    explicit Clipper(const Mesh& solid);

    const Box& bounds() const { return bounds_; }
    Bulk inside(const Box& box) const;

    // The volume that this solid shares with another, within `box`.
    // Two prisms share what lies beneath the lower of their lids, so this too is a signed sum, over pairs.
    double shared_with(const Mesh& other, const Box& box) const;

private:
    // No point of the solid lies further along `normal` than `reach`.
    struct Support {
        Vec3 normal;
        double reach = 0;  // from the low corner of its bounds
    };

    void find_supports(const Mesh& solid);
    bool is_beyond_a_support(const Box& box) const;

    Box bounds_;
    std::vector<Support> supports_;  // beside its sloping faces, to pass over most boxes that miss a leaning solid
    bool fills_bounds_ = false;
    std::vector<std::array<Vec3, 3>> lids_;  // the triangles that are not vertical
    BoxIndex index_;
};

}  // namespace stopewright
