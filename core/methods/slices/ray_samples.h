// The points of a band at which a wall is read.
#pragma once

#include <array>
#include <vector>

namespace stopewright::slices {

constexpr int most_rays_along_side = 20;

// How many points of each ray's cross-section are read.
enum class Sampling { sparse, rough, fine };

// Each list has an entry for each point.
struct SamplePoints {
    std::vector<float> along, up;  // shares of the way from a corner
    std::vector<int> column, row;  // of its ray, counted along and up

    int count() const { return static_cast<int>(along.size()); }
};

struct RaySamples {
    SamplePoints all;                       // from corner 0
    std::array<SamplePoints, 4> triangles;  // those in the triangle whose right angle is at each corner, and from there
    double weight = 1;                      // the share of its ray that each stands for
};

// For a band of so many rays along and up. Bands of one size share their samples, which are made when first asked for.
const RaySamples& samples_of(std::array<int, 2> rays, Sampling sampling);

}  // namespace stopewright::slices
