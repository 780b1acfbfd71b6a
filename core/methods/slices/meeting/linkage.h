// The corners of a sheet's stopes, linked so that moving some drags others along.
//
// Steps between neighbours, widths, pillars and shared walls each keep the distance between two points within a range.
// So a push on a corner can always be passed on, link by link, until every link holds again. The walls then meet by
// construction, after every move.
#pragma once

#include "core/methods/slices/meeting/neighbourhood.h"

namespace stopewright::slices {

class Linkage {
public:
    // Links the stopes as they now lie, and moves them as little as it can to make every link hold. Where no move
    // could, as when lodes wind round a point, the poorest stope is taken out. The stopes must outlive it, and stay in
    // place.
    Linkage(const Sheet& sheet, SheetStopes& stopes);

    // Stopes are numbered through the whole sheet, tube by tube and from near to far.
    int stope_count() const { return static_cast<int>(numbers_.size()); }
    StopeNumber number_of(int stope) const { return numbers_[stope]; }
    bool is_taken_out(int stope) const { return is_taken_out_[stope] != 0; }

    static int corner_of(int stope, int side, int corner) { return (2 * stope + side) * most_corners + corner; }
    static int stope_of(int corner) { return corner / (2 * most_corners); }
    static int side_of(int corner) { return corner / most_corners % 2; }

    // Works out what follows if these corners move by `by`. If `is_rigid`, neighbours keep the steps that they have;
    // otherwise they follow only when a step is at its limit. Returns the corners that would move, and none if those
    // are too many.
    std::span<const int> plan_move(std::span<const int> corners, double by, bool is_rigid);
    void make_planned_move();

private:
    // A point on a wall's edge: a corner, or a share of the way from one to another.
    struct Spot {
        int first = 0, second = 0;
        double share = 0;
    };
    // Each link is held by both its ends.
    struct Link {
        Spot own, other;
        Interval apart;  // the other less its own
        bool is_step = false;
    };

    Spot spot_of(int stope, int side, double u, double v) const;
    void add_link(Spot from, Spot to, Interval apart, bool is_step);
    void link_within_tube(int first_stope, int end_stope);
    void link_neighbours(const SheetStopes& stopes, const std::vector<int>& first_in_tube);

    double position_of(Spot spot) const {
        return *positions_[spot.first] + spot.share * (*positions_[spot.second] - *positions_[spot.first]);
    }
    double shift_of(Spot spot) const {
        return shifts_[spot.first] + spot.share * (shifts_[spot.second] - shifts_[spot.first]);
    }
    void push(int corner, double shift, int pusher);
    bool pass_on_pushes(double furthest, bool is_rigid, std::size_t most_pushes);
    void take_out_poorest_in_loop();
    std::vector<double> least_shifts(double way);

    const Sheet& sheet_;
    std::vector<StopeNumber> numbers_;
    std::vector<Slice*> slices_;
    std::vector<char> is_taken_out_;
    std::vector<double*> positions_;        // of each corner
    std::vector<std::vector<Link>> links_;  // likewise

    // Of the move that is being planned. Everything moves the same way, so a shift is never negative.
    double way_ = 1;
    std::vector<double> shifts_;
    std::vector<int> pushers_;  // the corner that last pushed each
    std::vector<int> pushed_;   // in order, and again if pushed further
    std::vector<int> moved_;    // each once
};

}  // namespace stopewright::slices
