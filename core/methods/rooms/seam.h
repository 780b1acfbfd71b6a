// The floor and the back of the rooms in one ore body.
//
// Each is known at the middles of upright columns. Every rule keeps two of those elevations within a distance of each
// other: neighbours for the gradient, and a floor and its back for the height. So the best set of them to raise by one
// step, or to lower, is a maximum closure; and such moves are made with ever smaller steps.
#pragma once

#include "core/methods/rooms/rooms.h"

namespace stopewright::rooms {

class Seam {
public:
    // `rows` are all that reach the ground.
    Seam(const Site& site, const RoomRules& rules, const Box& ground, const Rows& rows);

    // The floor and the back, with their skins. Between columns they keep the gradient along X and along Y.
    Interval at(double x, double y) const;

    // The value between them within a box, seen in plan. It is rough, since each column counts as even.
    double rough_value_in(const Box& box) const;

    const Box& ground() const { return ground_; }

private:
    double rough_value_before(double x, double y) const;

    Box ground_;
    Vec3 column_size_;
    Grid<Interval> elevations_;
    Grid<double> value_before_;  // at each corner of the columns, of all that have lower X and Y
};

}  // namespace stopewright::rooms
