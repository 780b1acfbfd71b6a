#pragma once

#include <tuple>

#include "core/foundation/geometry/box_index.h"

namespace stopewright {

// Finds the nearest of many points.
class PointIndex {
public:
    explicit PointIndex(std::vector<Vec3> points) : points_(std::move(points)) {
        std::vector<Box> boxes;
        for (const Vec3& point : points_) boxes.push_back({point, point});
        if (!boxes.empty()) index_ = BoxIndex(boxes);
    }

    // There must be at least one. A `guess` that is near makes the search short, and wins a tie.
    int nearest(Vec3 to, int guess = 0) const {
        double least = length(points_[guess] - to);
        index_.nearest(to, least, [&](int other) {
            const double distance = length(points_[other] - to);
            if (distance < least) std::tie(least, guess) = std::pair(distance, other);
            return distance;
        });
        return guess;
    }

private:
    std::vector<Vec3> points_;
    BoxIndex index_;
};

}  // namespace stopewright
