// Stopes that meet by construction.
//
// A lode is a near and a far surface over the grid of sections and levels, and each of its stopes is mined or not.
// Neighbours share their corners, so no wall has a step. At each point of the grid the corners of all the lodes form a
// chain that always keeps the widths and the pillar, so lodes never cross, and a stope meets only its own lode. Angles,
// twist, barred ground and limits are kept by a penalty on each stope, which a search raises until they hold.
#pragma once

#include <functional>

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// Tubes that hang together through their neighbours, on a grid of their own. Stopes of two sheets never meet.
struct Sheet {
    std::vector<std::size_t> tubes;
    std::vector<double> along, up;            // the grid's lines, with the pillars between tubes closed up
    Grid<std::vector<const Tube*>> tubes_in;  // each square of it: none, one, or several far apart
    Cell first{};                             // the section and level of square (0, 0)

    Cell points() const { return tubes_in.shape + Cell{1, 1, 0}; }
    Cell square_of(const TubePlace& place) const { return Cell{place.section, place.level, 0} - first; }
};

// Of the tubes that were made.
std::vector<Sheet> sheets_of(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes);

class Lodes {
public:
    // How the stopes are scored.
    struct Terms {
        double penalty = 0;  // for each metre by which a stope is past its rules
        double leak =
            0;  // the share of a loss that counts, so that a stope that does not pay is drawn to where it would
        double worst = 0;    // the greatest loss that does so
        double bending = 0;  // for each metre of twist, so that of equal shapes the plainer wins
    };

    // Lodes of this width, a pillar apart, parallel to `guide`. One has its near wall on it. There are enough
    // to fill `reach`, which is measured from the guide.
    Lodes(const Sheet& sheet, const SliceRules& rules, const Grid<double>& guide, Interval reach, double width);

    int count() const { return count_; }
    double score() const { return score_; }
    void score_by(const Terms& terms);

    // Clips each stope that pays against the rows. Until it next does, the rays are taken to be out by as much as now.
    void correct();

    // Moves walls `first` to `last` (2n is lode n's near wall, and 2n + 1 its far wall) at these points of the grid,
    // with any others that the chains drag along. It stands only if the score gains more than `least_gain`.
    bool try_move(const CellBox& points, int first, int last, double by, double least_gain);

    bool is_near_ore(Cell point, int lode) const;

    // Calls `visit(tube, slice)` for each stope that pays after its penalty, from near to far.
    void for_each_stope(const std::function<void(const Tube&, const Slice&)>& visit) const;

private:
    struct Side {
        Behind behind;
        double excess = 0;  // metres past the angle limits and the tube's ends
        double twist = 0;   // metres
    };
    struct Stand {
        const Tube* tube = nullptr;
        std::array<Side, 2> sides;
        Contents sampled, correction;  // what the rays show, and what the rows had more when they were last asked
        int zone = 0;
        double value = 0, excess = 0, score = 0;
    };

    double* chain_at(Cell point) { return &corners_[{point[0], point[1], 0}]; }
    Wall wall_at(Cell square, int wall) const;
    void drag_chain(double* chain, int& first, int& last) const;
    void measure(Cell square, int lode, int first, int last, Stand& stand) const;
    double score_of(const Stand& stand) const;

    const Sheet* sheet_;
    const SliceRules* rules_;
    Interval width_;
    double pillar_;
    int count_;
    Terms terms_;
    Grid<double> corners_;  // for each point of the grid, where each wall lies across strike
    Grid<Stand> stands_;    // for each square, each lode's stope
    double score_ = 0;
    std::vector<double> old_corners_;  // of a move that is being tried
    std::vector<Stand> new_stands_;
};

// The best lodes that annealing finds for a sheet, as the stopes of each of its tubes. `free` are those designed with
// no limit on steps, which guide it. They are yet to be verified.
std::vector<Slices> design_lodes(const Sheet& sheet, std::span<const TubePlace> places,
                                 std::span<const std::optional<Tube>> tubes, std::span<const Slices> free,
                                 const Watch& watch);

}  // namespace stopewright::slices
