// The best moves for all the walls of a tube together are a longest path, from the nearest wall to the farthest.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright::slices {

struct Link {
    double own = 0, score = 0;  // of this wall, and of the best path that ends with it
    int from = -1;
};

// Joins each of a wall's moves to the best of the wall before, if there is one, and leaves them best first.
// `toll(before, move)` is what the pair costs: never negative, and infinite if it is forbidden.
template <class Move, class Toll>
void link_moves(std::vector<Move>& moves, const std::vector<Move>* earlier, Toll&& toll) {
    for (Move& move : moves) {
        double best = earlier == nullptr ? 0 : -infinity;
        for (int n = 0; earlier != nullptr && n < std::ssize(*earlier) && (*earlier)[n].score > best; ++n) {
            const double reached = (*earlier)[n].score - toll((*earlier)[n], move);
            if (reached <= best) continue;
            best = reached;
            move.from = n;
        }
        move.score = move.own + best;
    }
    std::erase_if(moves, [](const Move& move) { return move.score == -infinity; });
    std::ranges::stable_sort(moves, std::greater(), &Move::score);
}

}  // namespace stopewright::slices
