#pragma once

#include "core/foundation/base/watch.h"
#include "core/schedule/sequence/simulator.h"

namespace stopewright::sequencing {

struct Sequence {
    Order order;
    Score score;
    bool is_proved = false;  // the best there is, or if it is not feasible, that none is
};

// Ours: a local search, and for small panels a search of every order that could beat it.
Sequence best_sequence(const Panel& panel, const Watch& watch);
void search_exactly(const Panel& panel, Sequence& best, const Watch& watch);

// No feasible order is worth more. Stopes are mined as a fluid, richest for each day first, each from the day that
// it could be reached if nothing else were developed.
class Relaxation {
public:
    explicit Relaxation(const Panel& panel);
    double bound(const Simulator& so_far) const;

private:
    const Panel& panel_;
    std::vector<int> richest_first_;
    std::vector<double> earliest_;
    double metres_ = 0, cost_ = 0, gain_ = 0;  // of all the headings
};

}  // namespace stopewright::sequencing
