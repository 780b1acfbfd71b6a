#include "core/methods/packing/simulated_sums.h"

namespace stopewright {

SimulatedSums::SimulatedSums(const Site& site, const Lattice& lattice, const Rows& rows) {
    if (!site.zones[0].limits.needs_confidence()) return;
    corners_ = lattice.shape() + Cell{1, 1, 1};
    simulations_ = site.rock.simulation_count();
    for (const PlacedZone& zone : site.zones)
        (zone.limits.head_grade ? graded_ : value_).resize(cell_count(corners_) * simulations_);

    const LatticeCutter cutter(lattice, site.model_to_framework);
    std::vector<Departure> departures(simulations_);
    for (const std::uint32_t row : rows) {
        for (std::size_t n = 0; n < simulations_; ++n) departures[n] = site.rock.departure(row, n);
        cutter.cut(site.block(row), {{}, lattice.shape()}, [&](Cell cell, double volume, Vec3 /*centroid*/) {
            const double tonnes = volume * site.rock.density(row);
            const std::size_t first = first_of(cell + Cell{1, 1, 1});
            const auto add = [&](std::vector<double>& sums, double Departure::*amount) {
                if (sums.empty()) return;
                for (std::size_t n = 0; n < simulations_; ++n) sums[first + n] += tonnes * (departures[n].*amount);
            };
            add(graded_, &Departure::graded);
            add(value_, &Departure::value);
        });
    }
    accumulate(graded_);
    accumulate(value_);
}

std::size_t SimulatedSums::first_of(Cell corner) const {
    const std::size_t column = static_cast<std::size_t>(corner[0]) * corners_[1] + corner[1];
    return (column * corners_[2] + corner[2]) * simulations_;
}

void SimulatedSums::accumulate(std::vector<double>& sums) const {
    if (sums.empty()) return;
    for (int axis = 0; axis < 3; ++axis) {
        for_each_cell({{1, 1, 1}, corners_}, [&](Cell corner) {
            const std::size_t own = first_of(corner), before = first_of(moved(corner, axis, -1));
            for (std::size_t n = 0; n < simulations_; ++n) sums[own + n] += sums[before + n];
        });
    }
}

bool SimulatedSums::is_confident(const CellBox& box, const Contents& estimate, const StopeLimits& limits) const {
    if (!limits.needs_confidence()) return true;
    const std::vector<double>& sums = limits.head_grade ? graded_ : value_;
    std::array<const double*, 8> at{};  // each bit of the index chooses the high side along one axis
    for (int corner = 0; corner < 8; ++corner) {
        Cell cell = box.low;
        for (int axis = 0; axis < 3; ++axis)
            if ((corner >> axis & 1) != 0) cell[axis] = box.high[axis];
        at[corner] = &sums[first_of(cell)];
    }
    const double least = limits.least_departure(estimate);
    int met = 0;
    for (std::size_t n = 0; n < simulations_; ++n) {
        const double on_top = (at[7][n] - at[6][n]) - (at[5][n] - at[4][n]);
        const double beneath = (at[3][n] - at[2][n]) - (at[1][n] - at[0][n]);
        met += on_top - beneath >= least ? 1 : 0;
    }
    return met >= limits.simulations_needed;
}

}  // namespace stopewright
