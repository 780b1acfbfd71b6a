// Each family of methods, with the rules that only it has. Members are named as the job file's keys, which the
// family's page of the manual explains. Lengths and positions are along the framework's axes; angles are degrees.
#pragma once

#include "stopewright/rules.h"

namespace stopewright {

// Levels, sections or panels: planes at base + n x spacing, or listed one by one.
struct Planes {
    double spacing = 0;
    std::optional<double> base{};  // by default the framework's first cell face
    bool auto_base = false;        // try its offsets, and keep the best
    std::vector<double> listed{};

    // In place of a spacing: the solver places each division, with any of these lengths.
    struct Placed {
        double min = 0, max = 0, step = 0;
    };
    // Ground at least this thick stays over every so much height of stopes.
    struct Sills {
        double thickness = 0, max_spacing = 0;
    };
    std::optional<Placed> placed{};
    std::optional<bool> aligned{};  // of placed sections, from level to level; by default only with `max_step`
    double cost = 0;                // of each placed level that has a stope
    std::optional<Sills> sills{};   // between placed levels
    // Placed levels, pillars included, that another framework already has. They stay, and cost nothing more.
    std::vector<Range> existing{};
};

using AxisOrder = std::array<Axis, 3>;  // the first changes slowest

struct BoxMethod {
    enum class Solver { packing, sens_topal, sandanayake };

    Solver solver = Solver::packing;
    Size size{};
    std::optional<Planes> levels{};
    bool shaper = false;

    // For sandanayake.
    int sets = 500;
    std::vector<AxisOrder> orders{{Axis::x, Axis::y, Axis::z}};
    double top_share = 1;

    std::optional<Planes> sections{};  // each box lies within one, short of its pillar
};

// The flattest wall beneath a stope, and over it.
struct Dips {
    double footwall = 45, hangingwall = 45;
};

// Levels that rise along the strike axis at one grade, or whose floors follow strings.
struct Gradient {
    double grade = 0;            // the rise for each metre
    std::optional<double> at{};  // where the levels have their stated elevations; by default the first cell face
    std::vector<std::vector<WorldPoint>> strings{};  // in place of the grade and of `levels`; n make n - 1 levels
};

// Faults or contacts. A corner of a wall is on one, or at least `distance` from it across strike.
struct Structure {
    std::vector<WorldMesh> surfaces{};
    double distance = 0;
};

// Shapes of one size on the floors of the levels, in ore that the stopes leave.
struct Drives {
    double width = 0, height = 0;
    std::optional<double> head_grade{};  // by default that of the stopes
};

// How two stopes of one tube may lie beside each other.
enum class InnerWalls {
    free,    // any walls, at least the pillar apart
    upright  // the same, or sharing one upright wall that has no skin
};

// The finer rules on stopes with sloping walls.
struct Shaping {
    int outline_points = 4;   // at most, in a cross-section: 4, 6 or 8
    bool true_width = false;  // `width` is square to the walls, and not along the tube
    // Fields that take the numbers' place where they have values. A stope keeps the mean over its paying rock.
    std::string min_width_field{}, max_width_field{}, footwall_dip_field{}, hangingwall_dip_field{};
    std::optional<Gradient> gradient{};
    std::optional<Structure> structure{};
    std::optional<Drives> drives{};
    InnerWalls inner_walls = InnerWalls::free;
    std::optional<double> max_side_ratio{};  // the greatest of a stope's four widths over the least
    // The job's `max_step: {along_strike, up}`. Each takes the place of the method's `max_step` in its own direction.
    std::optional<double> max_step_along_strike{}, max_step_up{};
};

struct SliceMethod {
    enum class Part { lower_half, upper_half, first_half, second_half, quarter };

    bool is_flat = false;  // tubes are then vertical, and `levels` are panels
    Planes levels{}, sections{};
    Range width{};
    Dips min_dip{};
    double max_strike_angle = 45;
    double max_dip = 20;  // if flat
    std::vector<Part> part_stopes{};
    std::optional<double> max_step{}, max_twist{};
    Shaping shaping{};
};

struct EnvelopeMethod {
    enum class Solver { envelope, nikbin, mvn, floating };

    Solver solver = Solver::envelope;
    Size size{};  // only `min` shapes the envelope
    std::optional<Planes> levels{};
    AxisOrder order{Axis::x, Axis::y, Axis::z};
    std::vector<Axis> reverse{};
    std::vector<double> cutoffs{};
};

struct BoundaryMethod {
    struct Angles {
        double min = 0, max = 0, step = 1;
    };

    std::optional<Lengths> stope_block{};  // along strike, across it and up
    Angles trough_angle{50, 70, 5}, wall_angle{30, 130, 10};
    std::optional<double> trough_position{};
};

struct RaiseMethod {
    struct Given {
        WorldPoint foot{};
        double top = 0;
        std::optional<double> radius{};
        bool fixed = false;
    };

    std::optional<int> raises{};  // none to add them while they pay
    Range height{};
    double max_radius = 0;
    Dips min_dip{63, 45};
    double width_share = 1.0 / 3;
    double min_raise_dip = 90;
    std::optional<double> resolution{};
    std::optional<Planes> levels{};
    double raise_cost = 0, access_cost = 0;
    std::vector<Given> given_raises{};
};

// Level slices of the ore, each mined along strike and filled before the next is taken from over it.
struct CutAndFillMethod {
    double lift = 0;  // its height
    Range width{};    // of a whole lift, across strike and before dilution
    double max_strike_angle = 45;
    std::optional<double> drift_width{};  // a wider lift is cut into drifts
    double ramp_gradient = 0.15;          // the most, for an attack ramp
    // That attack ramps start from, and that the floors of the lifts count from. Without any, a level serves five
    // lifts.
    std::optional<Planes> levels{};
    std::optional<int> lifts_per_ramp{};  // in place of the levels' own spacing
};

// Rooms in two directions between pillars that stay, in ore that lies flat enough to drive on.
struct RoomAndPillarMethod {
    double room_width = 0;
    std::array<double, 2> pillar{};  // its length along strike, and its width across
    Range height{};                  // of a room, before dilution
    double max_gradient = 0.15;      // of the floor and of the back, along either direction of the rooms
    int pillars_per_panel = 5;       // along each side of one stope
    // Of a crossing of two rooms from the framework's first cell faces, along strike and across. By default the best.
    std::optional<std::array<double, 2>> offset{};
    std::optional<double> offset_step{};  // between the offsets that are tried
};

// No method: the shape that stopes drawn elsewhere are held to. What is not given is not checked.
struct Drawn {
    bool is_flat = false;
    std::optional<Size> size{};
    std::optional<Range> width{};
    std::optional<Planes> levels{}, sections{};  // with sections, a stope lies within one level and one section
    bool has_part_stopes = false;
    std::optional<Dips> min_dip{};
    std::optional<double> max_strike_angle{}, max_dip{}, max_step{}, max_twist{};
    Shaping shaping{};
    bool has_half_heights = false;  // among its part-stopes
    std::optional<CutAndFillMethod> cut_and_fill{};
    std::optional<RoomAndPillarMethod> room_and_pillar{};
};

using Method = std::variant<BoxMethod, SliceMethod, EnvelopeMethod, BoundaryMethod, RaiseMethod, Drawn,
                            CutAndFillMethod, RoomAndPillarMethod>;

// How the stopes of one zone are designed, if not with the rest. The zone then has a framework of its own.
struct ZoneMethod {
    Method method;
    bool has_own_levels = true;  // if not, its levels are the job's, and all that is found of them is shared

    // By default the job's.
    std::optional<Lengths> pillar{};
    std::optional<Dilution> dilution{};
    std::optional<BackfillDilution> backfill_dilution{};

    std::vector<Range> sill_pillars{};  // besides the job's
    std::optional<Stages> stages{};     // the job's do not apply
};

}  // namespace stopewright
