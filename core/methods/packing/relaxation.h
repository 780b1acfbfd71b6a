// The linear relaxation of set packing: take any share of each box, and no cell more than once.
// Solved by reflected Halpern PDHG with restarts, in single precision; certify() turns its prices into a proof.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/packing/kernel.h"
#include "core/methods/packing/prices.h"

namespace stopewright::packing {

// With so few boxes, prices have not far to travel and gain nothing by being lively, and may settle at any epoch.
constexpr std::size_t small_part = 2000;

class Relaxation {
public:
    // Starts from the boxes' shares and the prices of the cells that they cover.
    Relaxation(std::span<const Candidate> boxes, const Prices& prices);

    // Runs from one restart to the next, so many times.
    static constexpr int epoch_steps = 64;
    void run(int epochs, const Watch& watch);

    // Lively prices soon find their rough places, and calm ones then give a tight proof. This calms them evenly over
    // the next so many epochs, which gains as much as running three times as many at one speed.
    void calm_over(int epochs);

    double shared_value() const;  // of the shares, which may still clash slightly
    Prices prices() const;
    void copy_shares(std::span<Candidate> boxes) const;
    // For the benchmarks and tests.
    std::size_t bytes_per_step() const;
    void narrow_vectors_to(int bits) { data_.vector_bits = std::min(bits, data_.vector_bits); }

private:
    double rows_in_use(std::span<const Candidate> boxes, int across_planes, int across_rows) const;
    Cell choose_axes(std::span<const Candidate> boxes);  // returns the longest that a box is along each
    void lay_out_boxes(std::span<const Candidate> boxes, Cell largest);
    void lay_out_cells(std::span<const Candidate> boxes, const Grid<double>& start);

    double work_before(int plane) const;
    void share_planes(const std::vector<double>& speeds);
    void run_steps(int first, int count, const Watch& watch);
    std::size_t index(Cell clique) const {
        return (std::size_t{1} * clique[axes_[0]] * data_.rows + clique[axes_[1]]) * data_.row_vectors * lanes +
               clique[axes_[2]];
    }

    Cliques cliques_;
    std::array<int, 3> axes_{};  // across planes, across rows, along a row
    KernelData data_;
    std::vector<Shift> shifts_;
    std::vector<std::uint32_t> lane_of_;   // for each box
    float calm_weight_ = 0, calming_ = 1;  // what the weight falls to, and its factor after each epoch
    double unit_ = 0;                      // the best box's value
};

}  // namespace stopewright::packing
