// Prices on cells are the proof. Whatever they are, so long as none is negative, no layout is worth more than
// the sum of all prices plus, for every box, whatever its value exceeds the price of its cells by.
#pragma once

#include "core/methods/packing/candidate.h"

namespace stopewright::packing {

struct Price {
    Cell cell{};
    double amount = 0;
};
using Prices = std::vector<Price>;

struct Certificate {
    double bound = 0;
    std::vector<double> surplus;  // each box's value less the price of its cells
};

// Computed in double, on prices rounded so that their sums are exact.
Certificate certify(std::span<const Candidate> boxes, const Prices& prices);

// What the relaxation will come to. The errors of the boxes' shares and of the prices multiply in it, so it is far
// nearer than the value of either.
double estimate(std::span<const Candidate> boxes, const Prices& prices);

// Prices that give a lower bound. Many boxes that overlap are each worth a little more than their price, and the
// bound counts them all; raising one cell that they share covers them at once.
Prices tightened(std::span<const Candidate> boxes, Prices prices);

// The prices of cells that some box covers.
Prices prices_under(std::span<const Candidate> boxes, const Prices& prices);

// The fewest cells that still show every clash. Along an axis, boxes that overlap at all overlap at a place where
// one starts and the next event is an end; only those places are kept. A level of stopes becomes one layer.
class Cliques {
public:
    explicit Cliques(std::span<const Candidate> boxes);

    Cell shape() const { return shape_; }
    CellBox box(const Candidate& box) const {
        const auto kept = [&](const std::array<std::uint16_t, 3>& c) {
            return Cell{before_[0][c[0] - region_.low[0]], before_[1][c[1] - region_.low[1]],
                        before_[2][c[2] - region_.low[2]]};
        };
        return {kept(box.low), kept(box.high)};
    }
    Cell original(Cell clique) const { return {kept_[0][clique[0]], kept_[1][clique[1]], kept_[2][clique[2]]}; }

    // Each price moves to a kept cell that lies in every box which covered it.
    Grid<double> spread(const Prices& prices) const;

private:
    CellBox region_;
    Cell shape_{};
    std::array<std::vector<int>, 3> kept_, before_, stand_in_;
};

}  // namespace stopewright::packing
