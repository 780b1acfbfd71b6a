// Where the relaxation hangs between two quite different layouts, no local repair can choose between them.
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/methods/packing/part.h"
#include "core/methods/packing/relaxation.h"

namespace stopewright::packing {
namespace {

constexpr std::size_t splits_at_once = 3;  // to keep the threads busy; the same for any number of them
constexpr std::size_t splits_per_dive = 8;

// Early splits shape the whole tree, so several are each tried for a moment.
std::optional<Split> choose_split(const Part& leaf, Tree& tree, const Watch& watch) {
    const std::size_t count = std::max<std::size_t>(1, 192 / (16 + tree.splits));  // twelve at the root
    const std::vector<Split> splits = tree.history.suggest(leaf.boxes, count);
    if (splits.size() < 2) return splits.empty() ? std::nullopt : std::optional(splits[0]);
    std::vector<double> relaxed(2 * splits.size());
    in_parallel(relaxed.size(), [&](std::size_t n) {
        Candidates boxes = leaf.boxes;
        std::erase_if(boxes, [&](const Candidate& box) { return splits[n / 2].bans(box, n % 2); });
        Relaxation relaxation(boxes, leaf.prices);
        relaxation.run(1, watch);
        relaxation.copy_shares(boxes);
        relaxed[n] = estimate(boxes, relaxation.prices());
    });
    std::vector<double> worths;
    for (std::size_t n = 0; n < splits.size(); ++n)
        worths.push_back(
            tree.history.learn(splits[n], {leaf.estimate - relaxed[2 * n], leaf.estimate - relaxed[2 * n + 1]}));
    return splits[std::ranges::max_element(worths) - worths.begin()];
}

// Returns a layout of the leaf's boxes, unless none is worth looking for.
Candidates settle(Part& leaf, bool dives, double share, const Watch& watch) {
    relax(leaf, 6, share, watch);
    // The shares tell sooner than the prices that a leaf will close, and going on costs less than splitting it.
    for (int more = 0; more < 3 && !leaf.is_within(share) && leaf.value >= leaf.estimate * (1 - share); ++more)
        relax(leaf, 3, share, watch);
    if (leaf.is_within(share)) return {};
    Candidates layout = dives ? dive(leaf, 0.1, watch) : fill_greedily(leaf.boxes);
    drop_hopeless_boxes(leaf);
    return layout;
}

// Splits the highest few leaves, and returns how many.
int grow(Part& part, double share, const Watch& watch) {
    Tree& tree = part.tree;
    std::vector<std::pair<Split, double>> splits;  // with what the leaf's relaxation was worth
    std::vector<Part> children;
    const std::size_t at_once = tree.splits < 8 ? 1 : splits_at_once;
    while (splits.size() < at_once && !tree.leaves.empty()) {
        const auto highest = std::ranges::max_element(tree.leaves, {}, &Part::bound);
        if (part.value >= highest->bound * (1 - share)) break;
        Part leaf = std::move(*highest);
        tree.leaves.erase(highest);
        if (const std::optional<Split> split = choose_split(leaf, tree, watch)) {
            leaf.value = part.value;  // to beat, though the layout that has it may be banned
            splits.emplace_back(*split, leaf.estimate);
            children.insert(children.end(), 2, leaf);
        } else {
            tree.closed_bound = std::max(tree.closed_bound, leaf.bound);
        }
    }
    std::vector<Candidates> layouts(children.size());
    in_parallel(children.size(), [&](std::size_t n) {
        std::erase_if(children[n].boxes, [&](const Candidate& box) { return splits[n / 2].first.bans(box, n % 2); });
        layouts[n] = settle(children[n], (tree.splits + n / 2) % splits_per_dive == 0, share, watch);
    });
    for (std::size_t n = 0; const auto& [split, before] : splits) {
        tree.history.learn(split, {before - children[n].estimate, before - children[n + 1].estimate});
        n += 2;
    }
    for (const Candidates& layout : layouts) part.offer(layout);
    for (Part& child : children)
        if (!child.boxes.empty()) tree.leaves.push_back(std::move(child));
    tree.splits += splits.size();
    return static_cast<int>(splits.size());
}

}  // namespace

void branch(Part& part, int splits, double share, const Watch& watch) {
    part.offer(fill_greedily(part.boxes));
    Tree& tree = part.tree;
    if (tree.leaves.empty()) {
        tree = {};
        tree.leaves.push_back(Part(part));
    }
    for (int done = 1; splits > 0 && done > 0 && !watch.expired(); splits -= done) done = grow(part, share, watch);
    std::erase_if(tree.leaves, [&](const Part& leaf) { return leaf.bound <= part.value; });
    double bound = std::max(tree.closed_bound, part.value);
    std::size_t boxes = 0;
    for (const Part& leaf : tree.leaves) {
        bound = std::max(bound, leaf.bound);
        boxes += leaf.boxes.size();
    }
    part.bound = std::min(part.bound, bound);
    if (boxes >= 10'000'000) tree = {};  // otherwise memory would grow with every round
}

}  // namespace stopewright::packing
