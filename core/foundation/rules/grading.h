// Levels that slope along strike. They keep one elevation each in name, and this says where that really lies.
#pragma once

#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// A line of straight pieces, which is level beyond its ends.
struct Profile {
    std::vector<std::array<double, 2>> points;  // the place, which never falls, and the height

    double at(double place) const;
};

struct Grading {
    double grade = 0, datum = 0;  // the rise for each metre along strike, and the place where it is none
    std::vector<Profile> floors;  // in place of those, from the lowest up
    std::vector<double> named;    // the elevation of each in name
    double pillar = 0;            // under each floor, which keeps its thickness while the level between stretches

    double elevation(double along, double in_name) const { return scale_at(along, false).at(in_name) + rise(along); }
    double in_name(double along, double elevation) const { return scale_at(along, true).at(elevation - rise(along)); }

private:
    double rise(double along) const { return grade * (along - datum); }

    struct Scale {
        Profile shift;
        double at(double height) const { return height + (shift.points.empty() ? 0 : shift.at(height)); }
    };
    Scale scale_at(double along, bool is_inverse) const;
};

}  // namespace stopewright
