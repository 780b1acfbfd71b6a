#include "core/methods/packing/split_choice.h"

#include <cmath>

namespace stopewright::packing {
namespace {

Split most_even_split(const Candidate& box, Cell centre, int axis, const Candidates& over_centre) {
    Split best;
    for (int choice = 0; choice < 4; ++choice) {
        Split split{centre, axis, 0, choice >= 2, box.box().shape(), box.value};
        split.at = (split.by_high ? box.high : box.low)[axis] - choice % 2;
        std::array<double, 2> shares{};
        for (const Candidate& other : over_centre) shares[split.is_before(other) ? 0 : 1] += other.share;
        split.evenness = 4 * shares[0] * shares[1];
        if (split.evenness > best.evenness) best = split;
    }
    return best;
}

// Along each axis, at the centres of the boxes that have most in dispute.
std::vector<Split> possible_splits(const Candidates& boxes) {
    constexpr std::size_t most_centres = 80;
    Candidates shared;
    std::ranges::copy_if(boxes, std::back_inserter(shared),
                         [](const Candidate& box) { return box.share > 0.005F && box.share < 0.995F; });
    std::ranges::stable_sort(shared, std::greater(),
                             [](const Candidate& box) { return box.value * std::min(box.share, 1 - box.share); });
    std::vector<Split> splits;
    for (const Candidate& box : std::span(shared).first(std::min(shared.size(), most_centres))) {
        const Cell centre{(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2,
                          (box.low[2] + box.high[2]) / 2};
        Candidates over_centre;
        std::ranges::copy_if(shared, std::back_inserter(over_centre),
                             [&](const Candidate& other) { return other.box().holds(centre); });
        for (int axis = 0; axis < 3; ++axis)
            if (const Split split = most_even_split(box, centre, axis, over_centre); split.evenness > 0)
                splits.push_back(split);
    }
    return splits;
}

// Squared, in boxes. Along the split's own axis, the next box is hardly another place.
double remoteness(const Split& split, Cell cell) {
    double sum = 0;
    for (int a = 0; a < 3; ++a) {
        const double boxes = 1.0 * (cell[a] - split.cell[a]) / split.box_size[a];
        sum += boxes * boxes * (a == split.axis ? 0.3 : 1);
    }
    return sum;
}

}  // namespace

double SplitHistory::learn(const Split& split, std::array<double, 2> losses) {
    const double least = 1e-4 * split.value;
    const double worth = std::sqrt(std::max(losses[0], least) * std::max(losses[1], least));
    const double stiffness = worth / std::max(split.evenness, 0.2);  // a lopsided split says little of an even one
    trials_[split.axis].push_back({split.cell, stiffness});
    total_stiffness_ += stiffness;
    ++count_;
    return worth;
}

double SplitHistory::promise_of(const Split& split) const {
    constexpr std::size_t most_trials = 300;
    double weights = 0.3, sum = weights * total_stiffness_ / count_;
    const std::vector<Trial>& trials = trials_[split.axis];
    for (const Trial& trial : std::span(trials).last(std::min(trials.size(), most_trials))) {
        const double nearness = 1 / (1 + 2.25 * remoteness(split, trial.cell));
        sum += nearness * nearness * trial.stiffness;
        weights += nearness * nearness;
    }
    return sum / weights * split.evenness * std::sqrt(std::sqrt(split.value));
}

std::vector<Split> SplitHistory::suggest(const Candidates& boxes, std::size_t count) const {
    std::vector<std::pair<double, Split>> ranked;
    for (const Split& split : possible_splits(boxes)) ranked.emplace_back(-promise_of(split), split);
    std::ranges::stable_sort(ranked, {}, &std::pair<double, Split>::first);
    std::vector<Split> best;
    for (const auto& entry : ranked) {
        const Split& split = entry.second;
        const auto is_alike = [&](const Split& other) {
            return other.axis == split.axis && remoteness(split, other.cell) < 0.6;
        };
        if (best.size() < count && std::ranges::none_of(best, is_alike)) best.push_back(split);
    }
    return best;
}

}  // namespace stopewright::packing
