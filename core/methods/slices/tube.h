#pragma once

#include "core/foundation/site/value_grid.h"
#include "core/methods/slices/slices.h"

namespace stopewright::slices {

// Where a wall's corners lie across strike: start and end along strike at the floor, then at the back.
// It is two triangles that meet between corners 0 and 3, or if it is `flipped`, between 1 and 2.
struct Wall : std::array<double, 4> {
    bool flipped = false;

    std::array<int, 2> off_diagonal() const { return flipped ? std::array{0, 3} : std::array{1, 2}; }
    double warp() const { return (*this)[0] + (*this)[3] - (*this)[1] - (*this)[2]; }  // 0 if it is plane
    double centre() const { return flipped ? ((*this)[1] + (*this)[2]) / 2 : ((*this)[0] + (*this)[3]) / 2; }
};

// The least and the most by which one wall lies beyond another on the same face.
inline Interval separation(const Wall& before, const Wall& after) {
    const auto [least, most] = std::minmax({after[0] - before[0], after[1] - before[1], after[2] - before[2],
                                            after[3] - before[3], after.centre() - before.centre()});
    return {least, most};
}

struct Slice {
    int face = 0;                 // 0 is the whole cross-section; then the part-stopes
    std::array<Wall, 2> walls{};  // near and far, skins included
    int zone = 0;
    double value = 0;

    double middle() const;
};
using Slices = std::vector<Slice>;

// All the rock before a wall.
struct Behind {
    Contents contents;
    int barred_before = 0, barred_reached = 0;  // cells wholly before it, and those that it cuts as well
};

enum class Sampling { sparse, rough, fine };

// Where a tube lies, and the rows that reach it.
struct TubePlace {
    Box box;
    int section = 0, level = 0;  // its place among the tubes, which a sill pillar can make more than the levels
    int section_number = 1, level_number = 1;
    Rows rows;
    Interval ore;                             // where its paying rock lies across strike
    FieldMeans skin_means{};                  // over the paying rock of its whole level and section
    Interval whole_level{}, whole_section{};  // with their pillars
    // If the levels slope, `box` has the elevations that they go by, and these are its corners' own, in a wall's order.
    std::optional<std::array<double, 4>> elevations{};
    bool is_too_open = false;  // no wall that spans it keeps the hydraulic radius

    Box reach() const;  // the box around it as it really lies
};

// The plane that part of a tube shows to someone looking across strike.
struct Face {
    // In one triangle. Each list has an entry for each sample.
    struct Samples {
        std::vector<float> along, up;  // shares of the way from the right angle
        std::vector<int> ray;          // where its running sums start
    };

    Portion portion;
    Interval u, v;
    std::array<int, 2> first_ray{}, rays{};
    // For each sampling, those in the triangle that lacks each corner.
    std::array<std::array<Samples, 4>, 3> samples;
    int barred_cells = 0;  // along all its rays

    std::array<double, 4> up{};                      // where its corners really lie along the up axis
    std::array<std::vector<double>, 4> structure{};  // where the line through each corner crosses one

    double wall_at(const Wall& wall, double at_u, double at_v) const;
    double up_at(double at_u, double at_v) const;
    double height(int end) const { return up[2 + end] - up[end]; }
    bool tapers() const { return std::abs(height(0) - height(1)) > 1e-9; }
};

// How a triangle of a wall moves across strike for each metre along it, and for each metre up.
struct Slopes {
    double along = 0, up = 0;
};
std::array<Slopes, 2> slopes_of(const Face& face, const Wall& wall);  // that on the floor first

class Tube {
public:
    // What it holds keeps its pillars from the solids that are `taken`.
    Tube(const Site& site, const SliceRules& rules, const TubePlace& place, std::span<const PlacedStope> taken = {});

    // The face that spans the tube between two rows of rays, which it makes if need be. Earlier faces stay where they
    // are.
    int band(int from, int to);

    const SliceRules& rules() const { return rules_; }
    const TubePlace& place() const { return place_; }
    const std::vector<Face>& faces() const { return faces_; }
    Interval span() const { return span_; }
    Interval ore() const { return place_.ore; }
    double step() const { return step_; }
    double gauge() const { return gauge_; }
    const StopeLimits& limits(int zone) const { return site_.zones[zone].limits; }
    Interval diluted_width(int zone) const { return widths_[zone]; }
    double skins(int zone) const { return widths_[zone].low - rules_.widths[zone].low; }  // on both walls
    // What breaking a rule by this many metres costs a search: more than any rock could repay.
    double toll(double excess) const { return excess > 0 ? richest_metre_ * (10 * excess + gauge_) : 0; }
    double typical_density() const { return site_.rock.waste_density(); }
    int zone_count() const { return static_cast<int>(site_.zones.size()); }

    bool allows(const Face& face, const Wall& wall, bool is_far) const;  // within the tube, the angles and the twist
    // Roughly how far its corners are from being allowed, with a little to spare; 0 if they are.
    double excess(const Face& face, const Wall& wall, bool is_far) const;
    Behind behind(const Face& face, const Wall& wall, Sampling sampling) const;

    // The same in two steps, for a search in which many walls share a triangle. That is named by the corner it lacks.
    Contents behind_triangle(const Face& face, const Wall& wall, Sampling sampling, int lacks) const;
    Behind behind(const Face& face, const Wall& wall, Contents one_triangle, const Contents& other) const;

    double zone_volume_behind(const Face& face, const Wall& wall, std::size_t zone) const;
    int zone_of(const Slice& slice) const;  // by the rays
    void add_fields_behind(const Face& face, const Wall& wall, FieldSums& sums) const;

    // The least distance from `before` to `after` where their faces overlap; infinite if they do not. Faces that
    // only share an edge count too if a pillar is due along that axis, for the stopes must then part across strike.
    double clearance(int face_before, const Wall& before, int face_after, const Wall& after) const;

    Mesh solid(const Slice& slice) const;
    Contents sampled_contents(const Slice& slice, Sampling sampling = Sampling::rough) const;  // by the rays
    bool is_clear(const Slice& slice) const;                                                   // of barred cells

    // From the model's own rows.
    Contents exact_contents(const Mesh& solid) const;
    int exact_zone_of(const Mesh& solid) const;
    FieldSums exact_fields(const Mesh& solid) const { return rules_.local.sums_in(site_, solid, place_.rows); }

private:
    void find_barred(const ValueGrid& grid, bool bars_whole_cells);
    void add_face(const Portion& portion);
    void add_face(Face face);
    template <class Sum, class Add>
    Sum sum_samples(const Face& face, const Wall& wall, Sampling sampling, int lacks, Add&& add) const;
    double integrate(const std::vector<double>& sums, const Face& face, const Wall& wall, Sampling sampling,
                     int lacks) const;
    void count_barred(const Face& face, const Wall& wall, Behind& behind) const;
    std::size_t ray_start(int u, int v) const { return (std::size_t{1} * u * rays_[1] + v) * (cells_ + 2); }

    const Site& site_;
    const SliceRules& rules_;
    const TubePlace& place_;
    Interval span_;
    std::vector<Interval> widths_;
    std::array<int, 2> rays_{};
    int cells_ = 0;
    double step_ = 0, gauge_, richest_metre_ = 0;
    double strike_slope_, footwall_slope_, hangingwall_slope_, twist_sine_;
    // Running sums along each ray, empty if not needed. Where limits or costs need more than the value, the four lie
    // side by side, so that one pass over the samples reads them all.
    std::vector<double> value_, over_cap_;
    std::vector<int> barred_;
    std::vector<std::array<double, 4>> tonnes_value_graded_waste_;
    // For each cell, the shares of it that are clear at its start and at its end. Only the ends of a barred run have
    // any.
    std::vector<std::array<float, 2>> clear_;
    Interval barred_span_{infinity, -infinity};  // where any barred cell lies
    std::vector<std::vector<double>> zone_volume_;
    std::vector<std::pair<int, std::vector<double>>> field_sums_;  // by their place in FieldSums
    std::vector<Face> faces_;
};

// The length that the search's moves are shares of: the least width, unless that is tiny beside the greatest and the
// cells.
double gauge_of(const Site& site, const SliceRules& rules);

// The length of a tube's cells across strike: the framework's, cut finer if the narrowest stope needs it.
double step_across(const Site& site, const SliceRules& rules);

}  // namespace stopewright::slices
