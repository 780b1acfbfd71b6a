// The rock of a tube, summed along rays, and how much of it lies behind a wall. Nearly all of a search's time is spent
// here.
//
// The sums are of what each cell is worth over barren rock, in single precision, and only where the model has rows.
// Barren rock is then added by the volume. So a table is small enough to stay in the cache, and a whole mine's in
// memory.
#pragma once

#include "core/methods/slices/ray_samples.h"
#include "core/methods/slices/wall.h"

namespace stopewright::slices {

// Where each corner of a triangle may go: it may stay, go on, or go back. The right angle comes first, then the corner
// along from it, and then that above or below it.
using TrianglePlaces = std::array<std::array<double, 3>, 3>;

// For each way to place the three corners, numbered as first + 3 x second + 9 x third.
using TriangleWorths = std::array<Worth, 27>;

// What lies behind a wall at each of a row of positions. There are no spares if there are no limits.
struct WorthsAlong {
    std::vector<float> value;
    std::array<std::vector<float>, 3> spare;
};

class RayTable {
public:
    // `cells` has the worth of each cell over that of `barren` rock, which is for a unit of volume. Its axes are along,
    // up and across, and it covers `window` across strike.
    RayTable(const Grid<Worth>& cells, Interval window, const Worth& barren, bool has_limits);

    // Only the difference between two walls on one band has a meaning.
    Worth behind(const Band& band, const Quad& quad, Sampling sampling) const;

    // The same for one triangle in all its places at once, which costs about as much as in four of them one by one.
    void behind_triangle(const Band& band, int right_angle, const TrianglePlaces& places, Sampling sampling,
                         TriangleWorths& worths) const;

    // The same for a plane wall at `count` positions, a cell apart, from that of `first`. Again only their differences
    // have a meaning.
    void behind_plane(const Band& band, const Quad& first, int count, Sampling sampling, WorthsAlong& worths) const;

    const Worth& barren() const { return barren_; }
    std::size_t bytes() const { return sums_.size() * sizeof(float); }

private:
    template <int channels>
    Worth sum_behind(const Band& band, const Quad& quad, const RaySamples& samples) const;
    template <int channels>
    void sum_behind_triangle(const Band& band, const SamplePoints& points, const TrianglePlaces& places, double weight,
                             TriangleWorths& worths) const;

    double in_cells(double across) const { return (across - start_) * cells_per_metre_; }
    int ray_start(const Band& band, int column, int row) const {
        return ((band.first_ray[0] + column) * rays_up_ + band.first_ray[1] + row) * (cells_ + 1);
    }

    int rays_up_;
    int cells_;     // along each ray, with an empty one at each end
    int channels_;  // 1 for the value alone; 4 with the spares beside it
    double cells_per_metre_, start_;
    Worth barren_;
    std::vector<float> sums_;  // for each ray, for each face between its cells, each channel
};

}  // namespace stopewright::slices
