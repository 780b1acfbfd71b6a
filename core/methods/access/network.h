// The development as a tree from each way in.
#pragma once

#include "core/foundation/base/watch.h"
#include "core/methods/access/plans.h"

namespace stopewright::access {

struct Node {
    Vec3 at;
    int parent = -1;              // an earlier node
    int line = -1;                // of the leg from that
    double metres = 0, haul = 0;  // of that leg, and of all to the way in
    double forced = 0;
    bool is_wanted = false;              // whatever pays
    std::vector<int> needs{}, raises{};  // besides its parent; the second before any stoping behind it
};

struct HeadingTree {
    std::vector<Node> nodes;
    std::vector<Line> lines;
    std::vector<std::array<int, 2>> ends;  // for each stope, the nodes at its floor and back; negative for none
    std::vector<std::string> obstacles;    // for each stope, why it is out of reach; or nothing
    std::vector<std::string> notes;
    std::vector<std::vector<int>> stope_needs{};  // for each stope, others that must be chosen with it; or empty
    bool is_hemmed_in = false;                    // some stope is out of reach, and other headings are in its way
};

// It leaves its own headings in the mine's. Once the watch has expired it tries no alternatives, but it is still whole.
HeadingTree lay_out(Mine& mine, Caution caution, const Watch& watch);

// Which stopes and nodes are worth the most together. Exact.
struct Choice {
    std::vector<bool> stopes, nodes;
    std::vector<double> shortfalls;  // of a stope that is not chosen: the least that taking it would lose
};
Choice choose(const HeadingTree& network, std::span<const double> worths, std::span<const double> costs_per_metre);

// All that those stopes need, and no more.
Choice needed_by(const HeadingTree& network, const std::vector<bool>& stopes);

// The chosen nodes as headings, with a reach for each chosen stope. Their solids and rock are left empty.
Development headings_of(const Mine& mine, const HeadingTree& network, const Choice& choice);

}  // namespace stopewright::access
