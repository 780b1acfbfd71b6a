// A finished stope as its neighbours see it: where its two walls lie across strike, at each point of its face.
//
// It is read from the solid alone, so it serves for stopes that were stored by an earlier run or drawn in the host.
// Its points are (along strike, up, across strike). On sloping levels, "up" is the elevation that the level goes by.
#pragma once

#include "core/methods/slices/slices.h"

namespace stopewright::slices {

class StopeOutline {
public:
    // The solid is in the framework's axes.
    StopeOutline(const SliceRules& rules, const Mesh& solid);

    const Box& box() const { return box_; }
    std::span<const Vec3> corners() const { return mesh_.points; }

    // From its near wall to its far wall, at the nearest point of its face's rectangle. None if it is not there.
    std::optional<Interval> walls_at(double along, double up) const;

    // The least distance across strike from one to the other, with either one first. It is negative if they overlap.
    friend double separation_of(const StopeOutline& one, const StopeOutline& other);

private:
    Mesh mesh_;
    Box box_;
};

// Where one rectangle of a face ends, and another starts there or after no more than a pillar.
struct Seam {
    int way = 0;                 // in which one follows the other: 0 along strike, 1 up
    bool is_ahead = false;       // the other is at the first's end or back
    double here = 0, there = 0;  // where the edge of each lies, that way
    Interval extent;             // of the edge, the other way

    // A point of the first's edge or of the other's, as (along, up).
    std::array<double, 2> point(double on_edge, bool is_there) const {
        const double across_edge = is_there ? there : here;
        return way == 0 ? std::array{across_edge, on_edge} : std::array{on_edge, across_edge};
    }
};

// Of two boxes with an outline's axes. None unless the job limits the step that way.
std::optional<Seam> seam_between(const SliceRules& rules, const Box& first, const Box& other);

// The ends of the seam, and each place between them at which the outline has a corner on its own edge.
std::vector<double> places_along(const Seam& seam, const StopeOutline& outline, double own_edge);

// Whether two stopes of one framework could not both be mined, for their pillar or for the step between their walls.
// A rule is not broken by less than `tolerance`.
bool break_their_pillar(const SliceRules& rules, const StopeOutline& one, const StopeOutline& other, double tolerance);
bool break_their_step(const SliceRules& rules, const StopeOutline& one, const StopeOutline& other);

}  // namespace stopewright::slices
