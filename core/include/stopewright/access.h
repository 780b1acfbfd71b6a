// The development that reaches the stopes. Members are named as the job file's keys, which docs/access.md explains.
#pragma once

#include "stopewright/solve.h"

namespace stopewright {

enum class HeadingKind { decline, access, drive, crosscut, ore_drive, raise, attack_ramp, stockpile_bay, sump };

constexpr std::array<const char*, 9> heading_kind_names{
    "decline", "access", "drive", "crosscut", "ore_drive", "raise", "attack_ramp", "stockpile_bay", "sump"};

// A rectangle that stands on the centre line.
struct HeadingProfile {
    double width = 4.5, height = 4.5;
};

// A centre line of the planner's own.
struct CentreLine {
    std::string name{};
    std::vector<WorldPoint> points{};
    std::optional<HeadingKind> kind{};  // by default from its slope
    bool is_mined = false;              // it then costs nothing, and can be reached
};

struct DeclineRules {
    double gradient = 1.0 / 7;  // the most, for every heading but raises
    double radius = 20, standoff = 40, landing = 10;
    HeadingProfile profile{5, 5.5};
    double cost_per_metre = 0;
    std::vector<WorldPoint> through{};  // which it passes first, in order
};

struct DriveRules {
    enum class Style { transverse, longitudinal, cheaper };
    enum class Side { footwall, hangingwall, cheaper };

    Style style = Style::cheaper;
    Side side = Side::footwall;
    double standoff = 20;
    HeadingProfile profile{};
    double cost_per_metre = 0;
    std::optional<double> enter{};  // how far a crosscut goes into a stope; by default its own width
    bool drilled_from_below = false;
    std::optional<bool> cross_exclusions{};              // by default those with no stand-off, such as pillars
    std::optional<double> attack_ramp_cost_per_metre{};  // of each pass; by default `cost_per_metre`
};

// Upright, from each level to the next.
struct ServiceRaise {
    enum class Use { ventilation, ore_pass, escapeway };

    Use use = Use::ventilation;
    double diameter = 3, cost_per_metre = 0;
    std::optional<std::array<double, 2>> at{};  // east and north of where it is wanted
    bool has_ladderway = false;                 // a ventilation raise then serves as an escapeway too
    // The extra length of heading, on each level, that it is worth to stay in one line. By default it goes by the use.
    std::optional<double> detour{};

    bool is_way_out() const { return use == Use::escapeway || (use == Use::ventilation && has_ladderway); }
};

// Short blind headings, with the profile and the cost of the drives.
struct Stubs {
    double length = 0;
    double spacing = 0;  // along the decline
};

// Which of the rock that the headings break goes to the mill.
struct DevelopmentOre {
    std::optional<double> cutoff{};  // the least; by default whatever pays for its processing
    std::string field{};             // that the cut-off is a grade of; by default it is in revenue for a tonne
};

struct Access {
    std::optional<WorldPoint> portal{};
    std::optional<double> portal_bearing{};
    std::vector<CentreLine> lines{};
    std::optional<double> join_within{};  // by default the drives' width
    DeclineRules decline{};
    DriveRules drives{};
    std::vector<ServiceRaise> raises{};
    std::vector<Region> avoid{};
    std::vector<WorldMesh> surface{};  // by default those that the stopes must be beneath
    double cover = 10;                 // of rock, over a heading's back
    double haulage_cost = 0;           // for a tonne over 1,000 lengths
    bool leave_out_unpaying = true, feedback = true;
    std::optional<double>
        pillar{};              // of rock between headings whose floors do not meet; by default half a drive's width
    bool is_unfilled = false;  // no stope will be filled, so the network must leave an order of mining without
    // With this, the headings' ore is in the reserve and the cash, and the stopes are net of the headings in them.
    std::optional<DevelopmentOre> ore{};
    std::optional<Stubs> stockpile_bays{}, sumps{};
};

struct Heading {
    enum class Status { designed, planned, mined };  // by us, by the planner, or already there

    std::string name{};
    HeadingKind kind = HeadingKind::drive;
    Status status = Status::designed;
    int parent = -1;                   // an earlier heading, on which it starts; negative at a way in
    double parent_chainage = 0;        // how far along that
    std::vector<WorldPoint> points{};  // along the middle of its floor, to the micrometre
    HeadingProfile profile{};
    std::optional<double> level{};  // an elevation; none for declines and raises
    std::string source{};           // the planner's name for it
    double metres = 0, cost = 0;

    WorldMesh solid{};
    // Of the solid, less all that is in a heading before it, and without `Access::ore` all that is in a stope. The
    // ore's value is after processing, since the cost of a metre has paid for mining it.
    double volume = 0, tonnes = 0, ore_tonnes = 0, ore_value = 0;
    std::map<std::string, double> ore_grades{};

    // Of a heading that is under way: how much of it, from its start, is there already. Its cost and its rock are
    // those of the rest.
    double driven = 0;

    double metres_to_drive() const { return status == Status::mined ? 0 : metres - driven; }
    double metres_driven() const { return status == Status::mined ? metres : driven; }
};

struct Chainage {
    int heading = 0;
    double metres = 0;  // from its start
};

// Where one stope is reached.
struct Reach {
    Chainage floor{};
    std::optional<Chainage> back{};
    std::vector<Chainage> raises{};  // the ends of those that its levels need, and of the headings to them
    double haul = 0;                 // from its floor to the way in
    double haulage_cost = 0;         // of all its ore
};

struct UnpaidStope {
    std::string name{};
    double value = 0, tonnes = 0;
    WorldPoint centre{};
    int level = 0;
    std::optional<double> shortfall{};  // the least that mining it would lose; none if it cannot be reached
    std::string reason{};
};

struct Development {
    std::vector<Heading> headings{};
    std::vector<Reach> reaches{};  // for each of the design's stopes
    std::vector<UnpaidStope> left_out{};
    double metres = 0;  // that are yet to be driven
    double driving_cost = 0, haulage_cost = 0;
    double least_decline = 0;  // no decline with our starts, landings' elevations and `through` points is shorter
    double feedback_gain = 0;  // in net value
    double seconds = 0;
    // The stopes' own floors lie too near each other for the pillar, so two headings in ore only keep out of each
    // other.
    bool has_crowded_floors = false;

    // With `Access::ore`: what the headings' ore earns, and what the stopes would have earned from the rock that the
    // headings take first. Both are 0 without.
    double ore_value = 0, value_taken_from_stopes = 0;

    double cost() const { return driving_cost + haulage_cost; }
};

// The design with its `development`, and without the stopes that do not pay for theirs; drawn stopes all stay. It is
// checked. Throws BadInput if the rules are at fault, or if they put every stope, or one that must stay, out of reach.
Design develop(const Design& design, const Access& access, const Control& control = {});

// Measures the design's development against the rules. It shares no code with what designed it.
std::vector<Fault> check(const Problem& problem, const Access& access, const Design& design);

}  // namespace stopewright
