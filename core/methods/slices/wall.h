// The shape of a stope in a tube: two walls, each of which is rows of corners on a face.
//
// "Along" and u run along strike, "up" and v up the tube's side, and a corner's number says how far across strike it
// is.
#pragma once

#include "core/methods/slices/slices.h"

namespace stopewright::slices {

constexpr int most_bands = 3, most_corners = 2 * (most_bands + 1);
constexpr int near_side = 0, far_side = 1;

// How far through a range a place lies: 0 at its start, and 1 at its end.
inline double share_of(Interval range, double at) { return (at - range.low) / range.length(); }

// The piece of a wall between two rows of corners: the start and the end of the lower row, and then of the upper. It is
// two triangles that meet between corners 0 and 3, or if it is flipped, between 1 and 2.
struct Quad {
    std::array<double, 4> corners{};
    bool is_flipped = false;

    double operator[](int corner) const { return corners[corner]; }

    // A triangle is named by the corner at its right angle. The one on the lower row comes first.
    std::array<int, 2> triangles() const { return is_flipped ? std::array{0, 3} : std::array{1, 2}; }
    double warp() const { return corners[0] + corners[3] - corners[1] - corners[2]; }  // 0 if it is plane
    double centre() const { return is_flipped ? (corners[1] + corners[2]) / 2 : (corners[0] + corners[3]) / 2; }

    // Where it lies across strike at these shares of the way along and up.
    double at(double along, double up) const {
        const double past_diagonal = is_flipped ? std::max(0.0, along + up - 1) : std::min(along, up);
        return corners[0] + (corners[1] - corners[0]) * along + (corners[2] - corners[0]) * up + warp() * past_diagonal;
    }

    // The least and the most of that over a rectangle.
    Interval reach_over(Interval along, Interval up) const;
};

// Two corners in each row, from the floor up. A wall of four points has one band, and so uses only the first four.
struct Wall {
    std::array<double, most_corners> corners{};
    std::array<bool, most_bands> is_flipped{};

    double& operator[](int corner) { return corners[corner]; }
    double operator[](int corner) const { return corners[corner]; }
    Quad quad(int band) const {
        const int first = 2 * band;
        return {{corners[first], corners[first + 1], corners[first + 2], corners[first + 3]}, is_flipped[band]};
    }
    bool operator==(const Wall&) const = default;
};

// How a triangle moves across strike for each metre along it, and for each metre up.
struct Slopes {
    double along = 0, up = 0;
};

// Ground that no stope may touch: a rectangle of a band, in shares of its sides, and a stretch across strike.
struct Obstacle {
    Interval along, up, across;
};

// The part of a face between two rows of corners.
struct Band {
    Band() = default;
    Band(Interval along, Interval up, const std::array<double, 4>& corner_heights);

    Interval u, v;                    // if the level slopes, v is the elevation that it goes by
    std::array<double, 4> heights{};  // where its corners really lie along the up axis
    std::array<int, 2> first_ray{}, rays{};
    std::vector<Obstacle> obstacles;

    double height(int end) const { return heights[2 + end] - heights[end]; }
    double area() const { return u.length() * (height(0) + height(1)) / 2; }
    bool tapers() const { return std::abs(height(0) - height(1)) > 1e-9; }
    double height_at(double at_u, double at_v) const;

    // Of the quad's two triangles, the lower first.
    std::array<Slopes, 2> slopes_of(const Quad& quad) const {
        const double at_start = (quad[2] - quad[0]) * per_height_[0], at_end = (quad[3] - quad[1]) * per_height_[1];
        const double lower = quad.is_flipped ? at_start : at_end, upper = quad.is_flipped ? at_end : at_start;
        return {{{(quad[1] - quad[0] - lower * (heights[1] - heights[0])) * per_length_, lower},
                 {(quad[3] - quad[2] - upper * (heights[3] - heights[2])) * per_length_, upper}}};
    }

private:
    double per_length_ = 0;
    std::array<double, 2> per_height_{};
};

// A fixed stope beyond one edge of a face, which a stope on that face must either meet or stand clear of.
struct Anchor {
    struct Point {
        int band = 0;
        double along = 0, up = 0;  // on the edge, in shares of that band's sides
        Interval walls;            // of the fixed stope, opposite there
        int corner = -1;           // of the face, if the point is one; most are, and a wall is known there at once
    };

    int edge = 0;  // the start, the end, the floor or the back
    double max_step = 0;
    std::vector<Point> points{};
};

// What a stope shows to someone who looks across strike: a portion of the tube's cross-section, cut into bands.
struct Face {
    int part = 0;  // 0 is the whole cross-section; then those of the part-stopes
    Portion portion;
    Interval u, v;
    std::vector<Band> bands;                                  // from the floor up
    std::array<std::vector<double>, most_corners> structure;  // where the line through each corner crosses one
    std::vector<Anchor> anchors;

    int band_count() const { return static_cast<int>(bands.size()); }
    int corner_count() const { return 2 * band_count() + 2; }
    double area() const { return u.length() * v.length(); }
    double u_of(int corner) const { return corner % 2 == 0 ? u.low : u.high; }
    double v_of(int corner) const { return corner < 2 ? v.low : bands[corner / 2 - 1].v.high; }
    double height_of(int corner) const {
        return corner < 2 ? bands[0].heights[corner] : bands[corner / 2 - 1].heights[2 + corner % 2];
    }
    int band_at(double at_v) const;
    bool has_obstacles() const {
        return std::ranges::any_of(bands, [](const Band& band) { return !band.obstacles.empty(); });
    }

    double wall_at(const Wall& wall, double at_u, double at_v) const;
    double mean_of(const Wall& wall) const;  // of its corners
    double mean_width_of(const std::array<Wall, 2>& walls) const { return mean_of(walls[1]) - mean_of(walls[0]); }

    // How far its back lies beyond its floor, summed over the two ends.
    double lean_of(const Wall& wall) const {
        const int back = corner_count() - 2;
        return wall[back] + wall[back + 1] - wall[0] - wall[1];
    }

    // The least and the most by which one wall lies beyond another.
    Interval separation(const Wall& before, const Wall& after) const;
};

// What some rock is worth under one zone's rules, before any fixed cost. Worths add up.
struct Worth {
    double value = 0;
    std::array<double, 3> spare{};  // as in StopeLimits::spare_on_each

    void add(const Worth& other, double times = 1) {
        value += times * other.value;
        for (int limit = 0; limit < 3; ++limit) spare[limit] += times * other.spare[limit];
    }
    friend Worth operator+(Worth sum, const Worth& other) {
        sum.add(other);
        return sum;
    }
    friend Worth operator-(Worth difference, const Worth& other) {
        difference.add(other, -1);
        return difference;
    }
};

// A point at which a wall must lie within a range across strike, to meet the wall of a neighbour.
struct Tie {
    int side = near_side;
    double u = 0, v = 0;
    Interval across;
};

// A stope, while it is being designed.
struct Slice {
    int face = 0;                 // among its tube's
    std::array<Wall, 2> walls{};  // near and far, skins included
    int zone = 0;
    double value = 0;                 // minus infinity if it breaks a rule
    std::array<bool, 2> is_shared{};  // whether each wall is also that of the next stope on the same face
    bool is_verified = false;         // its value is from the model's own rows, and it has not moved since
    Worth correction{};               // what the rows had more than the rays, when it was last verified
    std::vector<Tie> ties{};

    // Roughly where it lies across strike, for putting a tube's stopes in order.
    double middle() const { return (walls[0][0] + walls[0][1] + walls[1][0] + walls[1][1]) / 4; }
};
using Slices = std::vector<Slice>;

double total_value(const Slices& slices);
double total_value(std::span<const Slices> tubes);

// Whether the far wall of the first is the near wall of the second.
bool share_a_wall(const Slice& before, const Slice& after);

// Puts the stopes in order, from near to far, and leaves out those that do not pay. A wall that has then lost its
// other stope needs a skin, so its stope is no longer verified.
void drop_unpaying(Slices& slices);

// The least distance from one wall to another over the rectangle that their faces have in common, which may be an edge.
double least_separation(const Face& face_before, const Wall& before, const Face& face_after, const Wall& after);

}  // namespace stopewright::slices
