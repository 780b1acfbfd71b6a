// What a ray's running sum must be raised by, so that nothing is lost between the rock and a wall on the lattice.
// Sums are given at nodes, and are straight between them. Lengths are in nodes.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace stopewright::slices {

constexpr int nodes_in_pitch = 4;

// A wall slopes across a ray, by up to `spreads` along it and up it, and is read at the centroid of its part of it.
// That loses only where the sum bends up.
void allow_for_slope(std::vector<double>& sums, std::array<double, 2> spreads);

// How far the richest and the poorest rock in a cell are from its mean, as if each filled it.
struct Uneven {
    double above = 0, below = 0;

    // The most that any part of the cell holds beyond its share.
    double most() const { return above + below > 0 ? above * below / (above + below) : 0; }
};

// The rock varies across a ray, in directions in which a wall moves by up to `spread`. That matters only in the cells
// that the wall cuts, whose middle is within `reach` of where the wall is read.
void allow_for_mixing(std::vector<double>& sums, std::span<const Uneven> cells, double spread, double reach);

// Either is true. Raising evenly adds least on the whole. Keeping peaks low adds least where walls follow the edge of
// rich ore, which is in a vein.
enum class Raising { evenly, keeping_peaks_low };

// Afterwards, for any depth that is spread over no more than a pitch, the mean of the sum is at least what the sum was
// at the mean depth.
void allow_for_rounding(std::vector<double>& sums, Raising raising);

}  // namespace stopewright::slices
