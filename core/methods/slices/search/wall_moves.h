// The moves that the polisher tries for one wall.
//
// A move takes hold of the wall by four handles, and each stays, goes on by a step or goes back. That makes 81 moves,
// and as many again with the other diagonal. On a wall of four points each handle is a corner.
#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

constexpr int handle_count = 4, ways_to_move_handles = 81;

// Which corners each handle moves: the starts and the ends of some rows below a band, and of some rows above it.
struct Grip {
    static constexpr int no_handle = -1;

    std::array<int, most_corners> handle_of{};  // each corner
    int band = 0;                               // whose diagonal may change
};

// Enough for any shape to be reached: each band's own corners, and each band with all the rows beyond it.
std::vector<Grip> grips_of(const Face& face);

// What a handle does in a move: 0 to stay, 1 to go on and 2 to go back. Move 0 leaves the wall as it is.
inline int choice_of(int move, int handle) {
    static constexpr auto choices = [] {
        std::array<std::array<std::uint8_t, handle_count>, std::size_t{2} * ways_to_move_handles> table{};
        for (std::size_t each = 0; each < table.size(); ++each)
            for (std::size_t digit = 0, rest = each; digit < handle_count; ++digit, rest /= 3)
                table[each][digit] = rest % 3;
        return table;
    }();
    return choices[move][handle];
}

struct WallMoves {
    // `with_flips` adds the moves that have the other diagonal.
    void list(const Tube& tube, const Slice& slice, int side, const Grip& grip, double step, Sampling sampling,
              bool with_flips);

    int count = 0;
    std::array<std::array<double, 3>, most_corners> places{};  // of each corner, for each choice of its handle
    std::vector<Wall> walls;                                   // for each move
    std::vector<Worth> behind;                                 // likewise
};

}  // namespace stopewright::slices
