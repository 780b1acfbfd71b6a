// What the parts of the check share. They read the problem as it was stated, and the solids as they are written; they
// use nothing from methods/ or published/, and none of the foundations' clipping.
#pragma once

#include <mutex>

#include "core/check/body.h"
#include "core/problem/directions.h"
#include "core/problem/shaping.h"
#include "stopewright/solve.h"

namespace stopewright::checking {

constexpr double slack = 2e-3;        // in length: hosts write millimetres, and a rule is not broken by less
constexpr double angle_slack = 0.05;  // degrees: what that does to a wall of a few metres

// A stope in the framework's axes.
struct Subject {
    int number = 0;  // its index in the design
    Mesh mesh;
    Body solid;
    std::optional<Body> undiluted;
    int zone = 0;
    bool is_closed = true;
    double least_wall_tilt = 1e-3;  // the least that a wall's normal has across strike
    bool is_drive = false;
    bool is_drawn = false;      // elsewhere: all are, if the problem has no method
    bool reaches_roof = false;  // of the framework, on a sloping level
    ShapeLimits limits{};       // its own, from its zone and the fields of its rock

    // Where its floor and its back really lie along the up axis: at the start and the end of the floor, then of the
    // back.
    std::array<double, 4> heights{};
    std::array<bool, 2> is_wall_shared{};  // its near wall and its far wall, under `inner_walls: upright`
    std::vector<int> shares_wall_with{};   // by their numbers

    const Body& as_designed() const { return undiluted ? *undiluted : solid; }
};

// The ground that a rule of `include`, `exclude` or `zones` names.
struct Ground {
    Ground(const PlacedRegion& of, const Placement& placement);

    const PlacedRegion& region;
    Body solids, rim;
};

class Inspection {
public:
    // Both must outlive it.
    Inspection(const Problem& checked, const Design& answer);

    const Problem& problem;
    const Design& design;
    const Rules& rules;
    const Site& site;
    Directions axes;
    Drawn shape;  // the method's rules on each stope's shape, with the bases that it found
    Vec3 pillar;
    std::vector<Subject> stopes;  // those that are closed, since nothing else can be measured of the rest
    std::vector<Ground> include, exclude;
    std::array<bool, 3> may_meet{};  // the axes along which a box's skin stops at the next
    Vec3 most_skin;                  // on both sides together
    std::optional<Grading> grading;

    template <class Kind>
    const Kind* method() const {
        return std::get_if<Kind>(&problem.method());
    }
    bool is_drawn() const { return method<Drawn>() != nullptr; }
    bool is_trimmed() const { return method<BoxMethod>() != nullptr && method<BoxMethod>()->shaper; }
    bool skins_may_meet() const { return may_meet != std::array<bool, 3>{}; }
    bool zones_ignore_skins() const { return skins_may_meet() || (shape.size && site.skins.vary()); }

    // The volume by which two solids that only touch may seem to cross. That is the rounding of their corners over a
    // typical face: half a millimetre from a host, and for ours a few micrometres.
    static double volume_slack(const Body& body, bool is_drawn) { return (is_drawn ? 5e-4 : 1e-5) * body.area() / 6; }
    static double volume_slack(const Subject& stope) { return volume_slack(stope.solid, stope.is_drawn); }

    // From any thread. One fault of each rule is kept for a stope or a raise.
    void add(Fault fault);
    template <class... Args>
    void add(const Subject& stope, const char* rule, fmt::format_string<Args...> detail, Args&&... args) {
        add({rule, fmt::format(detail, std::forward<Args>(args)...), stope.number, -1});
    }
    std::vector<Fault> take_faults();  // stopes first, each in order

private:
    std::mutex mutex_;
    std::vector<Fault> faults_;
};

// The level, section or panel that `position` lies in, with a position on a plane taken to lie above it.
std::optional<Interval> division_at(const Inspection& in, const Planes& planes, int axis, double position);
bool is_on_plane(const Inspection& in, const Planes& planes, int axis, double position);

// Those that hold it. Placed ones may start on any plane that is a whole number of every length from the base.
std::vector<Interval> divisions_at(const Inspection& in, const Planes& planes, int axis, double position);

// The rules of the ground that a solid breaks by more than `tolerance` of volume, apart from those on rows.
std::vector<Fault> ground_faults(const Inspection& in, const Body& solid, double tolerance);
void check_ground(Inspection& in, const Subject& stope);

// A row, and how much of it a solid holds.
struct Share {
    std::uint32_t row = 0;
    double volume = 0;
};
std::vector<std::vector<Share>> shares_of_rows(const Site& site, const std::vector<Body>& in_model_axes);
std::optional<Fault> barred_row_fault(const Site& site, std::span<const Share> shares, double solid_volume);
Body in_model_axes(const Site& site, const Mesh& mesh);

void find_limits(Inspection& in);
void check_shape(Inspection& in, const Subject& stope);  // size, width and angles
void check_radii(Inspection& in, const Subject& stope);
void check_structure(Inspection& in);
void check_planes(Inspection& in, const Subject& stope);  // levels and sections
void check_rock(Inspection& in);                          // cut-off, waste, zones and barred rows
void check_neighbours(Inspection& in);                    // overlaps, pillars, skins and steps
void check_skins(Inspection& in, const BoxIndex& index);
void find_shared_walls(Inspection& in, const BoxIndex& index);  // and checks them
void check_side_ratio(Inspection& in, const Subject& stope);    // once its level is level
void check_placed_levels(Inspection& in);
void check_placed_sections(Inspection& in);
void check_envelope(Inspection& in, const Subject& stope);
void check_boundary(Inspection& in);
void check_raises(Inspection& in);
void check_lifts(Inspection& in);  // their shapes, their pillars and their rock
void check_rooms(Inspection& in);  // likewise

std::vector<Fault> check_frameworks(const Problem& problem,
                                    const Design& design);  // of zones with their own azimuths or methods

}  // namespace stopewright::checking
