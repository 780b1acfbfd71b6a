// Where the relaxation hangs between two quite different layouts, no local repair can choose between them. Of the
// boxes over one cell at most one is mined, so they are split by position and each half is banned in turn.
#include <cmath>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/methods/packing/part.h"

namespace stopewright::packing {
namespace {

struct Split {
    Cell cell{};
    int axis = 0, at = 0;
    bool by_high = false;
    double evenness = 0;  // the share on the lighter side, times what is at stake

    bool covers(const Candidate& box) const { return box.box().holds(cell); }
    bool is_before(const Candidate& box) const { return (by_high ? box.high : box.low)[axis] <= at; }
};

Split choose_split(const Candidates& boxes) {
    Candidates used;
    std::ranges::copy_if(boxes, std::back_inserter(used),
                         [](const Candidate& box) { return box.share > 0.005F && box.share < 0.995F; });
    std::ranges::stable_sort(used, std::greater(),
                             [](const Candidate& box) { return box.value * std::min(box.share, 1 - box.share); });
    Split best;
    for (const Candidate& box : std::span(used).first(std::min<std::size_t>(used.size(), 20))) {
        const Cell centre{(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2,
                          (box.low[2] + box.high[2]) / 2};
        for (int choice = 0; choice < 12; ++choice) {
            Split split{centre, choice % 3, 0, choice >= 6};
            split.at = (split.by_high ? box.high : box.low)[split.axis] - choice / 3 % 2;
            std::array<double, 2> shares{};
            for (const Candidate& other : used)
                shares[split.is_before(other) ? 0 : 1] += split.covers(other) ? other.share : 0;
            split.evenness = std::ranges::min(shares) * box.value;
            if (split.evenness > best.evenness) best = split;
        }
    }
    return best;
}

}  // namespace

void branch(Part& part, int splits, double share, const Watch& watch) {
    part.offer(fill_greedily(part.boxes));
    std::vector<Part> leaves = std::exchange(part.leaves, {});
    double& closed = part.closed_bound;
    if (leaves.empty()) {
        closed = 0;
        leaves.push_back(part);
    }
    for (int n = 0; n < splits && !leaves.empty() && !watch.expired(); ++n) {
        const auto highest = std::ranges::max_element(leaves, {}, &Part::bound);
        if (part.value >= highest->bound * (1 - share)) break;
        const Part parent = std::move(*highest);
        leaves.erase(highest);
        const Split split = choose_split(parent.boxes);
        if (split.evenness == 0) {
            closed = std::max(closed, parent.bound);
            continue;
        }
        std::array children{parent, parent};
        in_parallel(2, [&](std::size_t side) {
            // A child keeps the value to beat, though not the layout that has it.
            Part& child = children[side];
            child.value = part.value;
            std::erase_if(child.boxes, [&](const Candidate& box) {
                return split.covers(box) && split.is_before(box) == (side == 0);
            });
            relax(child, 9, share, watch);
            if (!child.is_within(share)) child.offer(n % 4 == 0 ? dive(child, 0.1, watch) : fill_greedily(child.boxes));
            if (!child.is_within(share)) drop_hopeless_boxes(child);
        });
        for (Part& child : children) {
            part.offer(std::move(child.layout));
            if (!child.boxes.empty()) leaves.push_back(std::move(child));
        }
    }
    std::erase_if(leaves, [&](const Part& leaf) { return leaf.bound <= part.value; });
    double bound = std::max(closed, part.value);
    std::size_t boxes = 0;
    for (const Part& leaf : leaves) {
        bound = std::max(bound, leaf.bound);
        boxes += leaf.boxes.size();
    }
    part.bound = std::min(part.bound, bound);
    if (boxes < 10'000'000) part.leaves = std::move(leaves);  // otherwise memory would grow with every round
}

}  // namespace stopewright::packing
