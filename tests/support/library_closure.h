#pragma once

#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <cstdint>
#include <span>

namespace stopewright::test {

// A maximum closure's value by LEMON's maximum flow, on a graph with every arc stored.
class LibraryClosure {
public:
    template <class Needs>
    LibraryClosure(std::span<const std::int64_t> values, const Needs& needs) : count_(static_cast<int>(values.size())) {
        for (int n = 0; n < count_ + 2; ++n) graph_.addNode();
        for (const std::int64_t value : values) paying_ += std::max<std::int64_t>(0, value);
        for (int n = 0; n < count_; ++n) {
            if (values[n] != 0) values[n] > 0 ? add_arc(count_, n, values[n]) : add_arc(n, count_ + 1, -values[n]);
            for (int arc = 0; arc < needs.degree(n); ++arc)
                if (needs.head(n, arc) >= 0) add_arc(n, needs.head(n, arc), paying_ + 1);
        }
    }

    std::int64_t value() const {
        lemon::Preflow<Graph, Graph::ArcMap<std::int64_t>> flow(graph_, capacity_, Graph::nodeFromId(count_),
                                                                Graph::nodeFromId(count_ + 1));
        flow.runMinCut();
        return paying_ - flow.flowValue();
    }

private:
    using Graph = lemon::SmartDigraph;
    void add_arc(int from, int to, std::int64_t capacity) {
        capacity_.set(graph_.addArc(Graph::nodeFromId(from), Graph::nodeFromId(to)), capacity);
    }

    Graph graph_;
    Graph::ArcMap<std::int64_t> capacity_{graph_};
    int count_;
    std::int64_t paying_ = 0;
};

}  // namespace stopewright::test
