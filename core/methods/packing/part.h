#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/packing/prices.h"
#include "core/methods/packing/split_choice.h"

namespace stopewright::packing {

struct Part;

// Where branching left off.
struct Tree {
    std::vector<Part> leaves;
    double closed_bound = 0;  // the highest of any leaf that will not be split again
    std::size_t splits = 0;
    SplitHistory history;
};

// Boxes that clash with none outside, and all that is known about them so far.
struct Part {
    Candidates boxes;   // those that a better layout might still use, and the layout's own
    Candidates layout;  // the best so far
    double value = 0;
    double bound = std::numeric_limits<double>::infinity();
    Prices prices;

    double estimate = 0;  // of the relaxation's best value, to which the bound would fall
    bool prices_are_settled = false;
    int body = 0;
    Tree tree;

    double gap() const { return bound - value; }
    bool is_within(double share) const { return value >= bound * (1 - std::max(share, 1e-11)); }
    void offer(const Candidates& other);  // keeps the best of both layouts
};

// The most valuable layout that uses only the boxes of these two.
Candidates blended(Candidates own, const Candidates& other);

// Splits a part into groups of boxes that do not clash with each other.
std::vector<Part> split(Part part);

// Drops the boxes that the prices show to be in no layout as good as the part's own.
void drop_hopeless_boxes(Part& part);

// Improves the prices, and with them the bound, for about `epochs` epochs, or until the gap is within `share`.
void relax(Part& part, int epochs, double share, const Watch& watch);

// Adds boxes to `chosen` while any fits: by share in the relaxation, and then by value.
Candidates fill_greedily(Candidates free, Candidates chosen = {});

// Fixes the boxes that the relaxation is surest of, solves it again for the rest, and so on to the end.
// Each time it fixes `pace` of the stopes that are still undecided.
Candidates dive(const Part& part, double pace, const Watch& watch);

// Branch and bound, best first, for at most `splits` splits or until the gap is within `share`.
void branch(Part& part, int splits, double share, const Watch& watch);

// Cuts the part into windows of about `stopes` stopes, at a random offset, and solves each afresh.
void improve_in_windows(Part& part, double stopes, std::uint64_t round, const Watch& watch);

}  // namespace stopewright::packing
