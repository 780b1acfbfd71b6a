// Where a directed graph goes round.
#pragma once

#include <vector>

namespace stopewright {

using Followers = std::vector<std::vector<int>>;  // for each node, those that it leads to

// A number for each node, which two nodes share exactly if each leads to the other in the end: Kosaraju's strong
// components. No arc leads to a lower number.
std::vector<int> strong_components(const Followers& followers);

// The nodes of one circle, each leading to the next and the last to the first. Empty if there is none.
std::vector<int> first_circle(const Followers& followers);

}  // namespace stopewright
