// The most valuable set of nodes that holds everything its members need: a maximum closure, by Hochbaum's pseudoflow.
//
// Nodes form trees whose roots hold their net value. A tree with value to spare hangs itself from a poorer one that
// it needs and pays it, splitting wherever a payment would run backwards past what was once sent. Only tree arcs
// carry flow, so the graph is never stored: `Needs` gives degree(node) and head(node, k), which may be -1 for none.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace stopewright {

template <class Needs>
class Closure {
public:
    Closure(std::span<const std::int64_t> values, const Needs& needs)
        : needs_(needs), nodes_(values.size()), labels_(values.size()), waiting_(3), counts_(3) {
        for (int n = 0; n < static_cast<int>(values.size()); ++n) {
            nodes_[n].amount = values[n];
            labels_[n] = values[n] > 0 ? 1 : 0;
            ++counts_[labels_[n]];
            if (values[n] > 0) waiting_[1].push_back(n);
        }
    }

    // The smallest of the best closures, as a flag for each node.
    std::vector<std::uint8_t> solve() {
        while (top_ > 0) {
            if (waiting_[top_].empty()) {
                --top_;
                continue;
            }
            const int root = waiting_[top_].back();
            waiting_[top_].pop_back();
            counts_[top_ - 1] == 0 ? settle(root) : process(root);
        }
        return reachable();
    }

private:
    static constexpr int settled = -2;

    struct Node {
        std::int64_t amount = 0;  // a root's value; otherwise the flow on the arc to its parent
        int parent = -1, first_child = -1, next = -1, previous = -1, scan = -1;
        std::uint16_t arc = 0;
        bool needs_parent = false;  // else the parent needs it
    };

    void attach(int child, int parent) {
        Node& node = nodes_[child];
        node.parent = parent;
        node.previous = -1;
        node.next = nodes_[parent].first_child;
        if (node.next >= 0) nodes_[node.next].previous = child;
        nodes_[parent].first_child = child;
    }

    void detach(int child) {
        Node& node = nodes_[child];
        (node.previous >= 0 ? nodes_[node.previous].next : nodes_[node.parent].first_child) = node.next;
        if (node.next >= 0) nodes_[node.next].previous = node.previous;
        node.parent = -1;
    }

    void relabel(int node) {
        --counts_[labels_[node]];
        if (++labels_[node] == static_cast<int>(counts_.size())) {
            counts_.emplace_back();
            waiting_.emplace_back();
        }
        ++counts_[labels_[node]];
        nodes_[node].arc = 0;
    }

    void wait(int root) {
        if (labels_[root] == 0) relabel(root);
        waiting_[labels_[root]].push_back(root);
        top_ = std::max(top_, labels_[root]);
    }

    // With no node one label down, nothing poorer can ever be reached from this tree.
    void settle(int root) {
        for (stack_.assign(1, root); !stack_.empty();) {
            const int node = stack_.back();
            stack_.pop_back();
            --counts_[labels_[node]];
            labels_[node] = settled;
            for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next) stack_.push_back(child);
        }
    }

    int find_poorer(int node) {
        const int degree = needs_.degree(node), wanted = labels_[node] - 1;
        for (std::uint16_t& arc = nodes_[node].arc; arc < degree; ++arc)
            if (const int head = needs_.head(node, arc); head >= 0 && labels_[head] == wanted) return head;
        return -1;
    }

    // Searches the part of the tree that has the root's label, raising the label of each node that needs nothing
    // poorer.
    void process(int root) {
        const int label = labels_[root];
        for (int node = root; node >= 0;) {
            if (const int poorer = find_poorer(node); poorer >= 0) return merge(root, node, poorer);
            nodes_[node].scan = nodes_[node].first_child;
            for (; node >= 0; node = nodes_[node].parent) {
                int& scan = nodes_[node].scan;
                while (scan >= 0 && labels_[scan] != label) scan = nodes_[scan].next;
                if (scan >= 0) {
                    node = scan;
                    break;
                }
                relabel(node);
            }
        }
        wait(root);
    }

    void merge(int root, int node, int poorer) {
        std::int64_t spare = nodes_[root].amount, flow = 0;
        bool needs_parent = true;
        for (int parent = poorer; node >= 0;) {  // turns the path to the old root upside down
            const int old_parent = nodes_[node].parent;
            if (old_parent >= 0) detach(node);
            attach(node, parent);
            std::swap(flow, nodes_[node].amount);
            needs_parent = !std::exchange(nodes_[node].needs_parent, needs_parent);
            parent = std::exchange(node, old_parent);
        }
        for (node = root; nodes_[node].parent >= 0 && spare > 0;) {
            const int child = std::exchange(node, nodes_[node].parent);
            Node& link = nodes_[child];
            if (link.needs_parent || link.amount >= spare) {
                link.amount += link.needs_parent ? spare : -spare;
            } else {
                spare = std::exchange(link.amount, spare - link.amount);
                detach(child);
                wait(child);
            }
        }
        if (spare == 0) return;
        const bool was_poor = nodes_[node].amount <= 0;
        if ((nodes_[node].amount += spare) > 0 && was_poor) wait(node);
    }

    // All that value left over can still reach.
    std::vector<std::uint8_t> reachable() {
        std::vector<std::uint8_t> taken(nodes_.size());
        const auto take = [&](int node) {
            if (node >= 0 && std::exchange(taken[node], 1) == 0) stack_.push_back(node);
        };
        for (int n = 0; n < static_cast<int>(nodes_.size()); ++n)
            if (nodes_[n].parent < 0 && nodes_[n].amount > 0) take(n);
        while (!stack_.empty()) {
            const int node = stack_.back();
            stack_.pop_back();
            for (int arc = 0; arc < needs_.degree(node); ++arc) take(needs_.head(node, arc));
            if (nodes_[node].amount > 0) take(nodes_[node].parent);
            for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next)
                if (nodes_[child].amount > 0) take(child);
        }
        return taken;
    }

    const Needs& needs_;
    std::vector<Node> nodes_;
    std::vector<int> labels_;
    std::vector<std::vector<int>> waiting_;  // roots with value to spare, by label
    std::vector<int> counts_, stack_;
    int top_ = 1;
};

}  // namespace stopewright
