// A node says that a task has started by a period. A plan is then a closure: a set that holds all that its nodes need.
#pragma once

#include <cstdint>

#include "core/schedule/plan/programme.h"

namespace stopewright::planning {

// A task has a node for each period that it may start in, but for the last if it is mandatory, when it surely has.
class StartNodes {
public:
    explicit StartNodes(const Programme& programme);  // which has been tightened

    int size() const { return first.back(); }
    int degree(int node) const { return 1 + static_cast<int>(before_.of(task_of_[node]).size()); }
    int head(int node, int arc) const {
        const int task = task_of_[node];
        const std::span<const Neighbours::Arc> arcs = before_.of(task);
        if (arc == std::ssize(arcs)) return node + 1 < first[task + 1] ? node + 1 : -1;
        const Span& needed = spans_[arcs[arc].task];
        const int period = node - spans_[task].zero - arcs[arc].wait;
        if (period < needed.latest) return needed.zero + period;
        return needed.is_mandatory ? -1 : needed.zero + needed.latest;
    }

    struct BestClosure {
        std::vector<std::uint8_t> taken;  // a flag for each node
        double worth = 0;                 // rounded up, so that a bound stays one
    };
    BestClosure best_closure(std::vector<double> worths) const;

    std::vector<int> first;  // each task's first node, and then the number of nodes

private:
    struct Span {
        int zero = 0, latest = 0;  // the first is the node that period 0 would have
        bool is_mandatory = false;
    };

    Neighbours before_;
    std::vector<Span> spans_;
    std::vector<int> task_of_;
};

}  // namespace stopewright::planning
