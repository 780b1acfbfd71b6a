// The axes that development is laid out in: X along the framework's strike, from a point in the mine, and Z the world's
// own.
//
// The search tries fixed bearings, draws random points and compares boxes, none of which would turn with the mine. In
// these axes, a mine that is turned or moved is the same problem, and gets the same headings.
#pragma once

#include "core/problem/access_rules.h"

namespace stopewright::access {

class MineAxes {
public:
    MineAxes() = default;  // the world's
    MineAxes(Vec3 origin, Vec3 strike);

    Vec3 to_world(Vec3 point) const { return to_world_(point); }
    Vec3 direction_from_world(Vec3 direction) const;

    // To the millimetre in plan, so that the rounding of the world's coordinates cannot break a tie.
    Mesh from_world(Mesh mesh) const;
    Surroundings from_world(Surroundings around) const;

    // All but its regions and its surface, which Surroundings hold.
    Access from_world(Access rules) const;

private:
    Placement to_world_, from_world_;
};

}  // namespace stopewright::access
