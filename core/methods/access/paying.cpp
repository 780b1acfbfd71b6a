// The stopes that pay for their share of a network. Each needs the headings to its floor and to its back, so the best
// set is a maximum closure. A level or a body that cannot carry its own access goes as a whole.
#include "core/foundation/base/closure.h"
#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/parallel.h"
#include "core/methods/access/network.h"

namespace stopewright::access {
namespace {

constexpr double cents = 100;

// Stopes, and then stretches of heading between the nodes that matter.
struct Items {
    std::vector<std::int64_t> values;
    std::vector<std::vector<int>> needs;

    int degree(int item) const { return static_cast<int>(needs[item].size()); }
    int head(int item, int arc) const { return needs[item][arc]; }
    std::vector<std::uint8_t> best() const { return Closure(values, *this).solve(); }
};

Items items_of(const HeadingTree& network, std::span<const double> worths, std::span<const double> costs_per_metre) {
    const std::vector<Node>& nodes = network.nodes;
    const std::vector<bool> is_sunk = needed_by(network, std::vector<bool>(worths.size())).nodes;
    std::vector<int> uses(nodes.size());  // over 1 where a stretch must end
    for (std::size_t n = 0; n < nodes.size(); ++n) {
        if (nodes[n].parent >= 0) ++uses[nodes[n].parent];
        for (const std::vector<int>* others : {&nodes[n].needs, &nodes[n].raises})
            for (const int other : *others) uses[other] = uses[n] = 2;
    }
    for (const std::array<int, 2>& ends : network.ends)
        for (const int end : ends)
            if (end >= 0) uses[end] = 2;

    std::vector<double> values(worths.begin(), worths.end());
    Items items{{}, std::vector<std::vector<int>>(worths.size())};
    std::vector<int> item_of(nodes.size());
    for (std::size_t n = 0; n < nodes.size(); ++n) {
        const int parent = nodes[n].parent;
        if (parent >= 0 && uses[parent] == 1) {
            item_of[n] = item_of[parent];
        } else {
            item_of[n] = static_cast<int>(values.size());
            values.push_back(0);
            items.needs.push_back(parent >= 0 ? std::vector{item_of[parent]} : std::vector<int>());
        }
        if (parent >= 0 && !is_sunk[n]) values[item_of[n]] -= nodes[n].metres * costs_per_metre[nodes[n].line];
    }
    for (std::size_t n = 0; n < nodes.size(); ++n)
        for (const std::vector<int>* others : {&nodes[n].needs, &nodes[n].raises})
            for (const int other : *others) items.needs[item_of[n]].push_back(item_of[other]);
    for (std::size_t stope = 0; stope < worths.size(); ++stope) {
        if (!network.obstacles[stope].empty()) values[stope] = 0;
        for (const int end : network.ends[stope])
            if (end >= 0) items.needs[stope].push_back(item_of[end]);
    }
    for (std::size_t stope = 0; stope < network.stope_needs.size(); ++stope)
        for (const int other : network.stope_needs[stope])
            if (network.obstacles[stope].empty() && network.obstacles[other].empty())
                items.needs[stope].push_back(other);
    for (const double value : values) items.values.push_back(std::llround(cents * value));
    return items;
}

// Of what was left, the best that holds `forced`. Only the items that hang together with it can matter.
double loss_with(const Items& all, const std::vector<int>& group, const std::vector<int>& places, int forced) {
    Items own;
    std::int64_t costs = 0;
    for (const int item : group) {
        own.values.push_back(all.values[item]);
        costs -= std::min<std::int64_t>(0, all.values[item]);
        std::vector<int>& needs = own.needs.emplace_back();
        for (const int other : all.needs[item])
            if (places[other] >= 0) needs.push_back(places[other]);
    }
    own.values[places[forced]] += costs + 1;
    const std::vector<std::uint8_t> taken = own.best();
    std::int64_t sum = 0;
    for (std::size_t n = 0; n < group.size(); ++n) sum += taken[n] != 0 ? all.values[group[n]] : 0;
    return static_cast<double>(-sum) / cents;
}

}  // namespace

Choice needed_by(const HeadingTree& network, const std::vector<bool>& stopes) {
    Choice choice{stopes, std::vector<bool>(network.nodes.size()), std::vector<double>(stopes.size())};
    std::vector<int> waiting;
    for (int n = 0; n < std::ssize(network.nodes); ++n)
        if (network.nodes[n].is_wanted) waiting.push_back(n);
    for (std::size_t n = 0; n < stopes.size(); ++n)
        if (stopes[n]) waiting.insert(waiting.end(), network.ends[n].begin(), network.ends[n].end());
    while (!waiting.empty()) {
        const int n = waiting.back();
        waiting.pop_back();
        if (n < 0 || choice.nodes[n]) continue;
        choice.nodes[n] = true;
        const Node& node = network.nodes[n];
        waiting.push_back(node.parent);
        waiting.insert(waiting.end(), node.needs.begin(), node.needs.end());
        waiting.insert(waiting.end(), node.raises.begin(), node.raises.end());
    }
    return choice;
}

Choice choose(const HeadingTree& network, std::span<const double> worths, std::span<const double> costs_per_metre) {
    const Items items = items_of(network, worths, costs_per_metre);
    const std::vector<std::uint8_t> taken = items.best();
    std::vector<bool> stopes;
    for (std::size_t n = 0; n < worths.size(); ++n) stopes.push_back(taken[n] != 0);
    Choice choice = needed_by(network, stopes);

    DisjointSets sets(taken.size());
    for (std::size_t item = 0; item < taken.size(); ++item)
        for (const int other : items.needs[item])
            if (taken[item] == 0 && taken[other] == 0) sets.join(item, other);
    std::vector<std::vector<int>> groups(taken.size());
    std::vector<int> group_of(taken.size()), places(taken.size(), -1);
    for (int item = 0; item < std::ssize(taken); ++item) {
        if (taken[item] != 0) continue;
        group_of[item] = sets.find(item);
        places[item] = static_cast<int>(groups[group_of[item]].size());
        groups[group_of[item]].push_back(item);
    }
    in_parallel(worths.size(), [&](std::size_t n) {
        if (taken[n] == 0 && network.obstacles[n].empty())
            choice.shortfalls[n] = loss_with(items, groups[group_of[n]], places, static_cast<int>(n));
    });
    return choice;
}

}  // namespace stopewright::access
