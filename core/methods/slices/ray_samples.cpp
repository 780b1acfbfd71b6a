#include "core/methods/slices/ray_samples.h"

#include <atomic>
#include <mutex>

#include "core/foundation/geometry/grid.h"

namespace stopewright::slices {
namespace {

void add_point(SamplePoints& points, double along, double up, Cell ray) {
    points.along.push_back(static_cast<float>(along));
    points.up.push_back(static_cast<float>(up));
    points.column.push_back(ray[0]);
    points.row.push_back(ray[1]);
}

// A wall crosses several cells within one ray's cross-section. No two points of a ray share a height or a position
// along strike, which leaves the search far less error to exploit than a grid of as many points would.
RaySamples make_samples(std::array<int, 2> rays, Sampling sampling) {
    constexpr std::array points_in_ray{1, 2, 13};
    constexpr int stride = 5;  // with 13 points, this makes a Fibonacci lattice
    const int count = points_in_ray[static_cast<int>(sampling)];
    RaySamples samples;
    samples.weight = 1.0 / count;
    for_each_cell({{}, {rays[0], rays[1], count}}, [&](Cell c) {
        const double offset = (c[2] * stride % count + 0.5) / count;
        const bool is_mirrored = (c[0] + c[1]) % 2 == 1;
        const double along = (c[0] + (is_mirrored ? 1 - offset : offset)) / rays[0];
        const double up = (c[1] + (c[2] + 0.5) / count) / rays[1];
        add_point(samples.all, along, up, c);
        const int if_unflipped = along >= up ? 1 : 2, if_flipped = along + up <= 1 ? 0 : 3;
        for (const int right_angle : {if_unflipped, if_flipped}) {
            const bool is_at_end = right_angle % 2 == 1, is_on_top = right_angle >= 2;
            add_point(samples.triangles[right_angle], is_at_end ? 1 - along : along, is_on_top ? 1 - up : up, c);
        }
    });
    return samples;
}

struct CachedSamples {
    std::atomic<bool> is_made = false;
    RaySamples samples;
};

}  // namespace

const RaySamples& samples_of(std::array<int, 2> rays, Sampling sampling) {
    using BySampling = std::array<CachedSamples, 3>;
    static std::array<std::array<BySampling, most_rays_along_side>, most_rays_along_side> cache;
    static std::mutex making;
    CachedSamples& cached = cache[rays[0] - 1][rays[1] - 1][static_cast<int>(sampling)];
    if (cached.is_made) return cached.samples;
    const std::scoped_lock lock(making);
    if (!cached.is_made) cached.samples = make_samples(rays, sampling);
    cached.is_made = true;
    return cached.samples;
}

}  // namespace stopewright::slices
