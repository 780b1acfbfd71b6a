#include "core/foundation/base/circles.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace stopewright {
namespace {

// The nodes in the order in which a depth-first search is done with them.
std::vector<int> in_order_of_finishing(const Followers& followers) {
    std::vector<int> finished;
    std::vector<bool> is_seen(followers.size());
    std::vector<std::pair<int, std::size_t>> path;  // a node, and how many of its followers have been tried
    for (int root = 0; root < std::ssize(followers); ++root) {
        if (is_seen[root]) continue;
        is_seen[root] = true;
        for (path.emplace_back(root, 0); !path.empty();) {
            const int node = path.back().first;
            if (path.back().second == followers[node].size()) {
                finished.push_back(node);
                path.pop_back();
            } else if (const int next = followers[node][path.back().second++]; !is_seen[next]) {
                is_seen[next] = true;
                path.emplace_back(next, 0);
            }
        }
    }
    return finished;
}

// Breadth first, so that a message has few nodes to name.
std::vector<int> shortest_circle_through(const Followers& followers, int start) {
    std::vector<int> came_from(followers.size(), -1);
    std::queue<int> waiting;
    for (waiting.push(start); came_from[start] < 0; waiting.pop()) {
        for (const int next : followers[waiting.front()]) {
            if (came_from[next] >= 0) continue;
            came_from[next] = waiting.front();
            waiting.push(next);
        }
    }
    std::vector<int> circle;
    for (int node = came_from[start]; node != start; node = came_from[node]) circle.push_back(node);
    circle.push_back(start);
    std::ranges::reverse(circle);
    return circle;
}

}  // namespace

std::vector<int> strong_components(const Followers& followers) {
    Followers leaders(followers.size());
    for (int node = 0; node < std::ssize(followers); ++node)
        for (const int next : followers[node]) leaders[next].push_back(node);
    const std::vector<int> finished = in_order_of_finishing(followers);
    std::vector<int> components(followers.size(), -1);
    int count = 0;
    for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
        if (components[*root] >= 0) continue;
        for (std::vector waiting{*root}; !waiting.empty();) {
            const int node = waiting.back();
            waiting.pop_back();
            if (components[node] >= 0) continue;
            components[node] = count;
            waiting.insert(waiting.end(), leaders[node].begin(), leaders[node].end());
        }
        ++count;
    }
    return components;
}

std::vector<int> first_circle(const Followers& followers) {
    const std::vector<int> components = strong_components(followers);
    for (int node = 0; node < std::ssize(followers); ++node)
        for (const int next : followers[node])
            if (components[next] == components[node]) return shortest_circle_through(followers, node);
    return {};
}

}  // namespace stopewright
