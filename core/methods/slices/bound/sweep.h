// The two steps of the longest path, each fed one position of corner 0 at a time, in rising order.
#pragma once

#include <map>
#include <span>

#include "core/methods/slices/bound/longest_path.h"

namespace stopewright::slices {

// Blocks at the latest positions. Pairs of them, pairs of pairs and so on are merged when first asked for.
class RecentBlocks {
public:
    void add(int position, WallBlock block);
    // The greatest at these positions, for the walls of `wanted` that any holds. Earlier ones are forgotten.
    WallBlock greatest(int first, int last, const CellBox& wanted);

private:
    const WallBlock& merged(int height, int index);

    std::array<std::map<int, WallBlock>, 4> heights_;  // of 1, 2, 4 and 8 positions: any more are mostly empty box
};

// From the walls that start stopes to those that end them, whose boxes are `ends`.
class AcrossStopes {
public:
    AcrossStopes(const Apart& width, std::span<const CellBox> ends) : width_(width), ends_(ends) {}

    void add(int position, BothDiagonals starts);
    BothDiagonals best_behind(int position);

private:
    Apart width_;
    std::span<const CellBox> ends_;
    std::array<RecentBlocks, 2> starts_;
    RecentBlocks for_flipped_;  // already taken over corners 1 and 2
};

// From the walls that end stopes to those that start the next, whose boxes are `starts`.
class AcrossPillars {
public:
    AcrossPillars(const LatticeRules& rules, std::span<const CellBox> starts);

    void add(int position, BothDiagonals ends);
    BothDiagonals best_behind(int position);  // at least 0, for a run may start anywhere

private:
    void take_in(int position, BothDiagonals ends);

    int pillar_, give_;  // how much nearer than its corners a diagonal's sum may come
    std::array<int, 2> reach_;
    std::span<const CellBox> starts_;
    std::vector<CellBox> asked_;  // from each position on, where the blocks below will be read
    std::map<int, BothDiagonals> waiting_;
    // The best wall at or behind each place: of each diagonal, and of any that may come before a flipped one.
    BothDiagonals behind_;
    WallBlock for_flipped_;
    CellBox changing_{};  // beyond this they stay the same
};

}  // namespace stopewright::slices
