#pragma once

#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// Finds which of many boxes touch a given one: a bounding-volume tree split at medians.
class BoxIndex {
public:
    BoxIndex() = default;
    explicit BoxIndex(const std::vector<Box>& boxes);

    // Calls `visit(index)` for each box that touches `box`, always in the same order.
    template <class Visit>
    void near(const Box& box, Visit&& visit) const {
        for_each_leaf_near(box, [&](const Node& leaf) { visit(leaf.item); });
    }

    // The same as near() for each of the boxes `box_of(n)` from `first` up to `last`, with `visit(n, index, box)`. The
    // rows of a model mostly follow their neighbours, so the tree is searched once for each short run of them.
    template <class BoxOf, class Visit>
    void near_each(std::size_t first, std::size_t last, BoxOf&& box_of, Visit&& visit) const {
        constexpr std::size_t run_length = 16, most_to_scan = 40;
        std::array<Box, run_length> boxes;
        std::vector<const Node*> leaves;
        bool is_scattered = false;  // so that one search for a run would find most of the tree
        for (std::size_t start = first; start < last; start += run_length) {
            const std::size_t count = std::min(run_length, last - start);
            Box around;
            for (std::size_t n = 0; n < count; ++n) around.add(boxes[n] = box_of(start + n));
            leaves.clear();
            constexpr std::size_t runs_between_tries = 32;
            if (!is_scattered || (start - first) % (runs_between_tries * run_length) == 0) {
                for_each_leaf_near(around, [&](const Node& leaf) { leaves.push_back(&leaf); });
                is_scattered = leaves.size() > most_to_scan;
            }
            for (std::size_t n = 0; n < count; ++n) {
                if (is_scattered) {
                    near(boxes[n], [&](int item) { visit(start + n, item, boxes[n]); });
                    continue;
                }
                for (const Node* leaf : leaves)
                    if (touch(leaf->bounds, boxes[n])) visit(start + n, leaf->item, boxes[n]);
            }
        }
    }

    // The least `distance(index)` from the point, or `reach` if none is less. No item is nearer than its box.
    template <class Distance>
    double nearest(Vec3 point, double reach, Distance&& distance) const {
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            const Vec3 away = point - highest(node.bounds.low, lowest(node.bounds.high, point));
            const bool may_be_nearer = dot(away, away) < reach * reach;
            if (may_be_nearer && node.item >= 0) reach = std::min(reach, distance(node.item));
            at = may_be_nearer ? at + 1 : node.next;
        }
        return reach;
    }

private:
    struct Node {
        Box bounds;
        int item = -1;  // leaves only
        int next = 0;   // the first node after this one's subtree
    };

    static bool touch(const Box& one, const Box& other) {
        const auto do_touch = [&](double Vec3::*axis) {
            return std::max(one.low.*axis, other.low.*axis) <= std::min(one.high.*axis, other.high.*axis);
        };
        return do_touch(&Vec3::z) && do_touch(&Vec3::x) && do_touch(&Vec3::y);
    }

    template <class Visit>
    void for_each_leaf_near(const Box& box, Visit&& visit) const {
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            const bool touches = touch(node.bounds, box);
            if (touches && node.item >= 0) visit(node);
            at = touches ? at + 1 : node.next;
        }
    }

    void build(const std::vector<Box>& boxes, int* begin, int* end);

    std::vector<Node> nodes_;
};

}  // namespace stopewright
