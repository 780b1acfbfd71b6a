// The headings as convex pieces, so that the rock where two of them meet can be given to one.
#pragma once

#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/convex.h"
#include "stopewright/access.h"

namespace stopewright {

class HeadingPieces {
public:
    struct Piece {
        Convex solid;  // in the framework's axes
        int heading = 0;
        int length = -1;                       // among the `starts`; negative if it is there already
        double floor_of_its_lift = -infinity;  // an elevation, if the heading is an attack ramp

        bool is_mined() const { return length < 0; }
    };

    // `starts` are as for rock_of_lengths(). What is yet to be driven of a heading that has none is left out.
    HeadingPieces(std::span<const Heading> headings, std::span<const Chainage> starts, const Placement& from_world);

    const std::vector<Piece>& all() const { return pieces_; }  // those that are mined come first
    const std::vector<Box>& bounds() const { return bounds_; }

    // What no earlier piece of another heading has. It has no triangles if that leaves nothing.
    Mesh own_part(std::size_t piece) const;

private:
    std::vector<Piece> pieces_;
    std::vector<Box> bounds_;
    BoxIndex index_;
};

}  // namespace stopewright
