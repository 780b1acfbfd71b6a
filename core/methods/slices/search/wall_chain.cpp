#include "core/methods/slices/search/wall_chain.h"

namespace stopewright::slices {

void WallChain::start(std::size_t stopes, const Grip& grip) {
    grip_ = grip;
    stopes_.resize(stopes);
    walls_.resize(2 * stopes);
}

// Each handle is charged its share of the penalty for its worst corner.
void WallChain::price_handles(std::size_t wall) {
    constexpr double rounding = 2e-7;  // no less than a breach allows
    const Breach& breach = *stopes_[wall / 2].breach;
    const Interval allowed = wall % 2 == far_side ? breach.width() : breach.gap();
    const WallMoves &before = walls_[wall - 1].own.moves, &own = walls_[wall].own.moves;
    HandlePenalties& penalties = walls_[wall].after_previous = {};
    for (int corner = 0; corner < most_corners; ++corner) {
        const int handle = grip_.handle_of[corner];
        if (handle == Grip::no_handle) continue;
        for (int first = 0; first < 3; ++first) {
            for (int second = 0; second < 3; ++second) {
                const double apart = own.places[corner][second] - before.places[corner][first];
                const double beyond = std::max(allowed.low - apart, apart - allowed.high) - rounding;
                double& share = penalties[handle][first][second];
                share = std::max(share, penalty(beyond) / handle_count);
            }
        }
    }
}

// The best of the next wall's 81 moves for each of this wall's, found one handle at a time. Each round settles the
// highest digit of a move's number and makes it the lowest, so that four rounds bring the digits back to their places.
void WallChain::look_ahead(std::size_t wall) {
    constexpr int third = ways_to_move_handles / 3;
    std::array<double, ways_to_move_handles>& best = walls_[wall].ahead;
    if (wall + 1 == walls_.size()) return best.fill(0);
    const ChainWall& next = walls_[wall + 1];
    for (int move = 0; move < ways_to_move_handles; ++move) best[move] = next.own.scores[move] + next.ahead[move];
    for (int move = ways_to_move_handles; move < next.own.moves.count; ++move)
        best[move - ways_to_move_handles] = std::max(best[move - ways_to_move_handles], hope_of(wall + 1, move));
    for (int handle = handle_count - 1; handle >= 0; --handle) {
        const std::array<double, ways_to_move_handles> known = best;
        for (int own = 0; own < 3; ++own) {
            const auto [if_it_stays, if_it_goes_on, if_it_goes_back] = next.after_previous[handle][own];
            for (int rest = 0; rest < third; ++rest)
                best[3 * rest + own] =
                    std::max(std::max(known[rest] - if_it_stays, known[third + rest] - if_it_goes_on),
                             known[2 * third + rest] - if_it_goes_back);
        }
    }
}

// The most that this move and those after it could earn.
double WallChain::hope_of(std::size_t wall, int move) const {
    const int without_flip = move < ways_to_move_handles ? move : move - ways_to_move_handles;
    return walls_[wall].own.scores[move] + walls_[wall].ahead[without_flip];
}

double WallChain::handle_penalty(std::size_t wall, int before, int move) const {
    double sum = 0;
    for (int handle = 0; handle < handle_count; ++handle)
        sum += walls_[wall].after_previous[handle][choice_of(before, handle)][choice_of(move, handle)];
    return sum;
}

double WallChain::contents_penalty(std::size_t wall, int before, int move) const {
    if (wall % 2 == near_side) return 0;
    const ChainStope& stope = stopes_[wall / 2];
    const Worth inside =
        stope.correction + walls_[wall].own.moves.behind[move] - walls_[wall - 1].own.moves.behind[before];
    return penalty(stope.breach->of_contents(inside));
}

double WallChain::shape_penalty(std::size_t wall, int before, int move) const {
    const Breach& breach = *stopes_[wall / 2].breach;
    const Wall &first = walls_[wall - 1].own.moves.walls[before], &second = walls_[wall].own.moves.walls[move];
    return penalty(wall % 2 == far_side ? breach.of_walls(first, second) : breach.of_gap(first, second));
}

double WallChain::score_of(const std::vector<int>& moves) const {
    double score = walls_[0].own.scores[moves[0]];
    for (std::size_t wall = 1; wall < walls_.size(); ++wall)
        score += walls_[wall].own.scores[moves[wall]] - contents_penalty(wall, moves[wall - 1], moves[wall]) -
                 shape_penalty(wall, moves[wall - 1], moves[wall]);
    return score;
}

// The best path if only the handles' penalties are paid.
std::vector<int> WallChain::hopeful_path() const {
    std::vector<int> moves(walls_.size());
    for (std::size_t wall = 0; wall < walls_.size(); ++wall) {
        double best = -infinity;
        for (int move = 0; move < walls_[wall].own.moves.count; ++move) {
            if (hope_of(wall, move) <= best) continue;
            const double hope = hope_of(wall, move) - (wall > 0 ? handle_penalty(wall, moves[wall - 1], move) : 0);
            if (hope <= best) continue;
            best = hope;
            moves[wall] = move;
        }
    }
    return moves;
}

// Finds the best path to each of the wall's moves, among those that could still beat the score. The cheap penalties are
// tried first.
void WallChain::extend_labels(std::size_t wall, double score_to_beat) {
    std::vector<Label>& labels = walls_[wall].labels;
    labels.clear();
    for (int move = 0; move < walls_[wall].own.moves.count; ++move) {
        const double own_score = walls_[wall].own.scores[move];
        double needed = score_to_beat - hope_of(wall, move);  // of the path before it
        if (wall == 0) {
            if (needed < 0) labels.push_back({own_score, move});
            continue;
        }
        const std::vector<Label>& earlier = walls_[wall - 1].labels;
        int best_from = -1;
        for (int from = 0; from < std::ssize(earlier) && earlier[from].score > needed; ++from) {
            const int before = earlier[from].move;
            const double after_contents = earlier[from].score - contents_penalty(wall, before, move);
            if (after_contents <= needed || after_contents - handle_penalty(wall, before, move) <= needed) continue;
            const double reached = after_contents - shape_penalty(wall, before, move);
            if (reached <= needed) continue;
            needed = reached;
            best_from = from;
        }
        if (best_from >= 0) labels.push_back({needed + own_score, move, best_from});
    }
    std::ranges::sort(labels, [](const Label& a, const Label& b) {
        return std::pair(-a.score, a.move) < std::pair(-b.score, b.move);
    });
}

WallChain::Path WallChain::best_path() {
    for (std::size_t wall = 1; wall < walls_.size(); ++wall) price_handles(wall);
    for (std::size_t wall = walls_.size(); wall-- > 0;) look_ahead(wall);

    Path best{std::vector<int>(walls_.size()), 0};
    const double standing_score = score_of(best.moves);
    const std::vector<int> hopeful = hopeful_path();
    const double hopeful_gain = score_of(hopeful) - standing_score;
    if (hopeful_gain > 0) best = {hopeful, hopeful_gain};
    const double score_to_beat = standing_score + best.gain + 1e-9 * price_of_any_breach_;
    if (hope_of(0, hopeful[0]) <= score_to_beat) return best;

    for (std::size_t wall = 0; wall < walls_.size(); ++wall) {
        extend_labels(wall, score_to_beat);
        if (walls_[wall].labels.empty()) return best;
    }
    best.gain = walls_.back().labels[0].score - standing_score;
    int label = 0;
    for (std::size_t wall = walls_.size(); wall-- > 0;) {
        best.moves[wall] = walls_[wall].labels[label].move;
        label = walls_[wall].labels[label].from;
    }
    return best;
}

}  // namespace stopewright::slices
