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
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            const Box shared = common(node.bounds, box);
            const bool touches =
                shared.low.x <= shared.high.x && shared.low.y <= shared.high.y && shared.low.z <= shared.high.z;
            if (touches && node.item >= 0) visit(node.item);
            at = touches ? at + 1 : node.next;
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
    void build(const std::vector<Box>& boxes, int* begin, int* end);

    std::vector<Node> nodes_;
};

}  // namespace stopewright
