// From the relaxation's shares to whole stopes.
#include <cmath>
#include <tuple>

#include "core/packing/part.h"
#include "core/packing/relaxation.h"

namespace stopewright::packing {
namespace {

// Uniform ore yields many boxes of equal value. Falling back on position keeps the layout repeatable.
bool is_preferred(const Candidate& a, const Candidate& b) {
    return std::tie(b.share, b.value, a.low, a.high) < std::tie(a.share, a.value, b.low, b.high);
}

}  // namespace

Candidates fill_greedily(std::span<const Candidate> boxes, Candidates chosen) {
    CellBox region = bounds(boxes);
    if (!chosen.empty()) region.add(bounds(chosen));
    Occupancy taken(region);
    for (const Candidate& box : chosen) taken.try_take(box);
    // Most boxes are soon blocked, so only the best few of those still free are ever sorted.
    Candidates free;
    std::ranges::copy_if(boxes, std::back_inserter(free), [&](const Candidate& box) { return taken.is_free(box); });
    while (!free.empty()) {
        const auto batch_end = free.begin() + std::min(std::ssize(free), 200 + std::ssize(free) / 16);
        std::nth_element(free.begin(), batch_end - 1, free.end(), is_preferred);
        std::sort(free.begin(), batch_end, is_preferred);
        for (auto box = free.begin(); box != batch_end; ++box)
            if (taken.try_take(*box)) chosen.push_back(*box);
        std::erase_if(free, [&](const Candidate& box) { return !taken.is_free(box); });
    }
    return chosen;
}

Candidates dive(const Part& part, double pace, const Watch& watch) {
    Candidates open = part.boxes, chosen;
    Prices prices = part.prices;

    Occupancy taken(bounds(open));
    while (!watch.expired()) {
        Candidates likely;
        double undecided = 0;
        for (const Candidate& box : open) {
            if (box.share < 0.98F) undecided += box.share;
            if (box.share > 0.01F) likely.push_back(box);
        }
        if (likely.empty()) break;
        std::ranges::sort(likely, is_preferred);
        double quota = std::ceil(undecided * pace);
        for (const Candidate& box : likely) {
            if (box.share < 0.98F && quota <= 0) break;
            if (!taken.try_take(box)) continue;
            chosen.push_back(box);
            if (box.share < 0.98F) --quota;
        }
        std::erase_if(open, [&](const Candidate& box) { return !taken.is_free(box); });
        if (open.empty()) break;
        Relaxation relaxation(open, prices_under(open, prices));
        relaxation.run(2, watch);
        relaxation.copy_shares(open);
        prices = relaxation.prices();
    }
    return fill_greedily(open, std::move(chosen));
}

}  // namespace stopewright::packing
