// The best move of each wall in a row of stopes, chosen together: a longest path from the nearest wall to the farthest.
//
// Measuring every pair of moves would take far longer than valuing them. But widths and pillars, which are what usually
// binds, can be judged one handle at a time, and a path that obeys only those is quickly found. Usually it breaks no
// other rule and is the answer. If it does, it still bounds every path, and only pairs that could gain are measured.
#pragma once

#include "core/methods/slices/breach.h"
#include "core/methods/slices/search/wall_moves.h"

namespace stopewright::slices {

class WallChain {
public:
    struct ScoredMoves {
        WallMoves moves;
        std::vector<double> scores;  // of each move, by itself
    };
    struct Path {
        std::vector<int> moves;  // for each wall
        double gain = 0;         // over leaving them all as they are
    };

    explicit WallChain(const Tube& tube)
        : price_of_metre_(10 * tube.richest_metre()), price_of_any_breach_(tube.richest_metre() * tube.scale()) {}

    // What a breach costs: more than any rock could repay.
    double penalty(double breach) const { return breach > 0 ? price_of_metre_ * breach + price_of_any_breach_ : 0; }

    // Then give each stope, and fill in each wall. Wall 2n is stope n's near wall, and 2n + 1 its far wall.
    void start(std::size_t stopes, const Grip& grip);
    void set_stope(std::size_t stope, const Breach& breach, const Worth& correction) {
        stopes_[stope] = {&breach, correction};
    }
    ScoredMoves& wall(std::size_t number) { return walls_[number].own; }

    Path best_path();

private:
    // For each handle, for each choice on the wall before and then on this wall.
    using HandlePenalties = std::array<std::array<std::array<double, 3>, 3>, handle_count>;

    // A path as far as one wall.
    struct Label {
        double score = 0;
        int move = 0, from = -1;  // `from` is among the labels of the wall before
    };
    struct ChainWall {
        ScoredMoves own;
        HandlePenalties after_previous{};                  // never more, together, than the pair's true penalty
        std::array<double, ways_to_move_handles> ahead{};  // the most that the walls after it could add
        std::vector<Label> labels;                         // best first
    };
    struct ChainStope {
        const Breach* breach = nullptr;
        Worth correction;
    };

    void price_handles(std::size_t wall);
    void look_ahead(std::size_t wall);
    double hope_of(std::size_t wall, int move) const;
    double handle_penalty(std::size_t wall, int before, int move) const;
    double contents_penalty(std::size_t wall, int before, int move) const;
    double shape_penalty(std::size_t wall, int before, int move) const;
    double score_of(const std::vector<int>& moves) const;
    std::vector<int> hopeful_path() const;
    void extend_labels(std::size_t wall, double score_to_beat);

    double price_of_metre_, price_of_any_breach_;
    Grip grip_;
    std::vector<ChainWall> walls_;
    std::vector<ChainStope> stopes_;
};

}  // namespace stopewright::slices
