// A tube's cross-section, cut into rays that are small enough for a wall to be read at one point of each.
#pragma once

#include "core/methods/slices/bound/terms.h"

namespace stopewright::slices {

// One side of the tube, cut into columns, and those into rays. A column has more than one only if no row ends inside
// it, so that each ray has the column's own rock.
struct Cuts {
    // `way` is 0 along strike and 1 up, and a wall may move by `slope` for each unit that way.
    Cuts(const Terms& terms, int way, double slope, double pitch);

    int count() const { return static_cast<int>(columns.size()) - 1; }
    double length(int column) const { return columns[column + 1] - columns[column]; }

    std::vector<double> columns;
    std::vector<std::pair<Interval, int>> rays;  // as shares of the side, each with its column
    double widest_spread = 0;
    bool follows_rows = false;  // no row ends inside a column
};

// The part of a ray that lies in one triangle of a wall.
struct Ray {
    std::array<float, 2> at;  // its centroid: shares of the way from the right angle, along and up
    float area;
    int column;  // counted up first
};

std::vector<Ray> rays_in_triangle(const Cuts& along, const Cuts& up, int right_angle);

}  // namespace stopewright::slices
