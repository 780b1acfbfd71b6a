// One floor of one ore body, for the lifts of one zone.
//
// Stations run along strike, and cut the floor into strips. A wall crosses each strip in a straight line, from one
// offset to another. The rock behind every such piece of wall is summed exactly, so that a strip of a lift is worth the
// sum behind its far wall less the sum behind its near wall.
#pragma once

#include "core/methods/lifts/lifts.h"

namespace stopewright::lifts {

// The corners that a lift may have. Widths and swings are counted in offsets, and widths include the skins.
struct LiftGrid {
    LiftGrid(const Site& site, const LiftRules& rules, int zone, const Box& ground);

    double first_station = 0, station_step = 0;
    double first_offset = 0, offset_step = 0;
    int strips = 0, offsets = 0;  // there is one station more than there are strips
    int least_width = 0, most_width = 0;
    int most_swing = 0;  // of a wall, from one station to the next
    double near_skin = 0, far_skin = 0;

    double station(int number) const { return first_station + number * station_step; }
    double offset(int number) const { return first_offset + number * offset_step; }
};

// Where the two walls of a lift cross a station.
struct Walls {
    int near = 0, far = 0;
};

struct Lift {
    int first_station = 0;
    std::vector<Walls> walls{};  // at that station and each that follows; empty if there is no lift
};

// What the search adds up: the value of some rock, and what it has to spare on each of the zone's three limits.
using Sums = std::array<double, 4>;

class LiftFloor {
public:
    // `rows` are all that reach the grid between the two elevations. The rules and the grid must outlive it.
    LiftFloor(const Site& site, const LiftRules& rules, int zone, const LiftGrid& grid, Interval elevations,
              const Rows& rows);

    const LiftGrid& grid() const { return grid_; }

    // Behind the wall that crosses a strip from offset `from` to offset `to`.
    const Sums& behind(int strip, int from, int to) const { return behind_[index_of(strip, from, to - from)]; }
    Sums sums_in(const Lift& lift) const;

    // How many of a strip's cells before this offset no lift may touch.
    int barred_before(int strip, int offset) const { return barred_before_[strip][offset]; }
    void bar(const Box& ground);

    // The strips and the offsets around all the paying rock that is still open, with room for a lift. The third axis
    // is not used.
    CellBox open_ore() const;

    // The ground of each of a lift's strips, in the framework's axes.
    std::vector<Box> ground_of(const Lift& lift) const;

private:
    std::size_t index_of(int strip, int from, int swing) const;
    Lattice lattice_between(std::vector<double> offsets) const;
    void sum_behind_walls(const Site& site, int zone, const Rows& rows, int swing);
    void find_open_cells(const Site& site, int zone, const Rows& rows);
    void count_barred_cells();

    const LiftRules& rules_;
    const LiftGrid& grid_;
    Lattice cells_;  // between the stations and the offsets
    std::vector<Sums> behind_;
    Grid<std::uint8_t> is_barred_, pays_;
    std::vector<std::vector<int>> barred_before_;
};

}  // namespace stopewright::lifts
