// Starts for the polisher, from plane walls.
//
// For each of a fan of dips and strikes, walls are tried a cell apart all along the tube. The best run of stopes and
// pillars between such parallel walls is a longest path. Where stopes may share upright walls, those are in the path
// too.
#pragma once

#include "core/methods/slices/breach.h"

namespace stopewright::slices {

// The most dips and strikes to try, on each side of upright and of the strike.
struct FanSize {
    int turns = 0, tilts = 0;
    Sampling sampling = Sampling::rough;
};

// Their widths are whole cells and their values rough, so they need polishing before they keep the rules.
struct Seeds {
    std::vector<Slices> runs;  // for each dip and strike; best first
    Slices singles;            // the best stope at each place, even if it does not quite pay or is too poor
    std::size_t peaks =
        0;  // so many singles come first, which are better than those on both sides; each kind best first
};

class PlaneWalls {
public:
    // For stopes of four points on this face, under the rules of this zone.
    PlaneWalls(const Tube& tube, int face, int zone, FanSize size);

    // They keep their pillars from the stopes that are `standing`.
    Seeds seeds(const Slices& standing) const;

private:
    // In cells, between the centres of two walls.
    struct Widths {
        int least = 0, most = -1;
    };
    // One dip and strike.
    struct Plane {
        Wall tilt;                       // about its centre
        int first = 0, last = -1;        // the positions that are inside the tube and near the ore
        WorthsAlong behind;              // at every position
        std::array<Widths, 3> widths{};  // of a stope with no shared walls, with one, and with two
        std::size_t upright = 0;         // the plane of the same strike that is upright
    };
    class Run;

    void add_plane(double turn, double tilt, const FieldSums& fields, Sampling sampling);
    std::array<Widths, 3> widths_of(const Wall& tilt, const FieldSums& fields) const;
    Wall wall_at(const Plane& plane, int position) const;
    std::vector<int> first_near_walls(const Plane& plane, const Slices& standing) const;

    const Tube& tube_;
    int face_, zone_;
    double origin_ = 0;  // where position 0 lies across strike
    int positions_ = 0;
    std::vector<Plane> planes_;
};

}  // namespace stopewright::slices
