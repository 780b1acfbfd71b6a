// A drawing's curves as runs of points, which turn by a few degrees at each.
#pragma once

#include "importers/shapes/dxf/entities.h"

namespace stopewright::dxf {

// A corner of a flat polyline. Its bulge is the tangent of a quarter of the arc to the next, anticlockwise.
struct Corner {
    Vec3 at;
    double bulge = 0;
};
std::vector<Vec3> polyline_through(std::vector<Corner> corners, bool is_closed);

std::vector<Vec3> arc_of(const Entity& entity);  // an ARC, CIRCLE or ELLIPSE

// By its control points, or else a cubic through its fit points. Empty if it has too few of either, or bad knots.
std::vector<Vec3> spline_of(const Entity& entity);

}  // namespace stopewright::dxf
