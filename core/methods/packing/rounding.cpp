// From the relaxation's shares to whole stopes.
#include <cmath>
#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/methods/packing/part.h"
#include "core/methods/packing/relaxation.h"

namespace stopewright::packing {
namespace {

// Uniform ore yields many boxes of equal value. Falling back on position keeps the layout repeatable.
bool is_preferred(const Candidate& a, const Candidate& b) {
    return std::tie(b.share, b.value, a.low, a.high) < std::tie(a.share, a.value, b.low, b.high);
}

void drop_blocked(Candidates& boxes, const Occupancy& taken) {
    constexpr std::size_t batch_size = 1U << 14U;
    std::vector<std::span<Candidate>> kept(batch_count(boxes.size(), batch_size));
    in_batches(boxes.size(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        Candidate* first = boxes.data() + begin;
        kept[batch] = {first, std::remove_if(first, boxes.data() + end,
                                             [&](const Candidate& box) { return !taken.is_free(box); })};
    });
    std::size_t count = 0;
    for (const std::span<Candidate> batch : kept)
        for (const Candidate& box : batch) boxes[count++] = box;
    boxes.resize(count);
}

}  // namespace

Candidates fill_greedily(Candidates free, Candidates chosen) {
    CellBox region = bounds(free);
    if (!chosen.empty()) region.add(bounds(chosen));
    Occupancy taken(region);
    for (const Candidate& box : chosen) taken.try_take(box);
    // Most boxes are soon blocked, so only the best few of those still free are ever sorted.
    if (!chosen.empty()) drop_blocked(free, taken);
    while (!free.empty()) {
        const auto batch_end = free.begin() + std::min(std::ssize(free), 200 + std::ssize(free) / 16);
        std::nth_element(free.begin(), batch_end - 1, free.end(), is_preferred);
        std::sort(free.begin(), batch_end, is_preferred);
        for (auto box = free.begin(); box != batch_end; ++box)
            if (taken.try_take(*box)) chosen.push_back(*box);
        drop_blocked(free, taken);
    }
    return chosen;
}

Candidates dive(const Part& part, double pace, const Watch& watch) {
    Candidates open = part.boxes, chosen;
    Prices prices = part.prices;

    Occupancy taken(bounds(open));
    for (double step_seconds = 0; !watch.expired();) {
        // Steps shrink by about the pace, and a dive that ends early is worth little, so it hurries if it must.
        const double hurry = std::min(1.0, std::max(pace, step_seconds / watch.seconds_left()));
        if (hurry > pace) *watch.hurried = true;
        const Stopwatch clock;
        Candidates likely;
        double undecided = 0;
        for (const Candidate& box : open) {
            if (box.share < 0.98F) undecided += box.share;
            if (box.share > 0.01F) likely.push_back(box);
        }
        if (likely.empty()) break;
        std::ranges::sort(likely, is_preferred);
        double quota = std::ceil(undecided * hurry);
        for (const Candidate& box : likely) {
            if (box.share < 0.98F && quota <= 0) break;
            if (!taken.try_take(box)) continue;
            chosen.push_back(box);
            if (box.share < 0.98F) --quota;
        }
        drop_blocked(open, taken);
        if (open.empty()) break;
        Relaxation relaxation(open, prices);
        relaxation.run(2, watch);
        relaxation.copy_shares(open);
        prices = relaxation.prices();
        step_seconds = clock.seconds();
    }
    return fill_greedily(std::move(open), std::move(chosen));
}

}  // namespace stopewright::packing
