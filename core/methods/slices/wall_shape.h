// The rules on a stope's shape that the tube's own limits do not settle: hydraulic radii, true widths, widths and dips
// from fields, and structures. Each wall is measured once, and any near wall can then be tried with any far one.
#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

struct WallShape {
    struct Band {
        const Face* face = nullptr;
        Wall wall{};
        Interval squareness;  // the cosine between its triangles' normals and the tube
    };

    std::array<Band, 3> bands{};
    int count = 0;
    double area = 0, floor_edge = 0, back_edge = 0;
    std::array<double, 2> end_edge{}, end_area{};    // at the start and the end; the area is that behind it
    double lean = 0;                                 // towards the far side, going up
    double footwall_dip = 90, hangingwall_dip = 90;  // the flattest triangle beneath the stope, and over it
    FieldSums behind{};

    // Bands go from the floor up.
    void add(const Tube& tube, const Face& face, const Wall& wall, bool is_far);
};

WallShape shape_of(const Tube& tube, const Face& face, const Wall& wall, bool is_far);

// How far the two walls are from keeping their rules, each in roughly the metres that corners would have to move.
struct ShapeExcess {
    double width = 0, structure = 0, other = 0;

    double total() const { return width + structure + other; }
};

// `margin` is the share to spare on limits from fields. Their sums are the rays' own, unless `exact` are given.
ShapeExcess shape_excess(const Tube& tube, int zone, const WallShape& near, const WallShape& far, double margin,
                         const FieldSums* exact = nullptr);
double shape_excess(const Tube& tube, const Slice& slice, double margin, const FieldSums* exact = nullptr);

// Where a corner that is moved by `by` comes to rest. It stops on a structure that it would pass, and does not stop
// within the snapping distance if it can help it.
double moved_corner(const Tube& tube, const Face& face, int corner, double from, double by);

}  // namespace stopewright::slices
