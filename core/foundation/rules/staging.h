// Where the primary and the secondary sections lie along strike.
#pragma once

#include <cmath>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

struct Staging {
    Vec3 along;       // a unit vector in the site's axes
    double base = 0;  // where a primary section starts, as a distance along that
    double primary_length = 0, secondary_length = 0;

    double period() const { return primary_length + secondary_length; }

    bool is_secondary(Vec3 point) const {
        const double place = dot(along, point) - base;
        return place - std::floor(place / period()) * period() >= primary_length;
    }

    // Of the length of a box along strike.
    double secondary_share(const Box& box) const {
        const Vec3 size = box.size();
        const double length = std::abs(along.x) * size.x + std::abs(along.y) * size.y + std::abs(along.z) * size.z;
        if (!(length > 0)) return is_secondary(box.centre()) ? 1 : 0;
        const double middle = dot(along, box.centre()) - base;
        return (secondary_up_to(middle + length / 2) - secondary_up_to(middle - length / 2)) / length;
    }

private:
    double secondary_up_to(double place) const {
        const double periods = std::floor(place / period());
        return periods * secondary_length + std::max(0.0, place - periods * period() - primary_length);
    }
};

}  // namespace stopewright
