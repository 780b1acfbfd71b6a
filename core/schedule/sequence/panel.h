// Stopes, the drifts that reach them, and the rules for mining them, after Manchuk. Times are days.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/schedule/survey.h"
#include "stopewright/schedule.h"

namespace stopewright::sequencing {

// With what the operations say.
struct Rules : SequenceRules {
    double discount_rate = 0;  // a year
    double metres_per_day = 1;
    double tonnes_per_day = 1;  // without haulage
    bool has_fill = false;
    double filled_per_day = infinity, fill_cost = 0, cure_days = 0;
    bool backfill = false;     // neighbours wait until it has cured
    std::vector<Vec3> passes;  // the ore passes, in the panel's axes
    double neighbour_distance = 0.5;
    int direction = 0;                            // 1 from the bottom up, -1 from the top down
    std::map<std::string, ZoneOperations> zones;  // as in the operations

    bool is_filled() const { return has_fill || backfill || cure_days > 0; }
};

// In axes along strike, across it and up.
struct Stope {
    double number = 0;
    std::string name;
    Box box;
    double tonnes = 0, volume = 0, value = 0;
    std::vector<double> grades{};
    bool is_drive = false;   // it is then never a void, and is neither prepared nor filled
    bool must_stay = false;  // whether it pays for its access or not
    MiningMethod method = MiningMethod::open_stope;
    std::string job_zone{};
};

// A length of heading, which can be driven once its parent has been.
struct Segment {
    int parent = -1, level = 0;
    Vec3 from, to;
    double metres = 0, cost = 0;  // neither if it is there already; only a cost, if it is an opening
    std::vector<int> through{};   // stopes that must not be open or uncured while it is driven
    std::vector<int> follows{};   // stopes that must have been mined, and have cured

    // Of a designed network.
    int heading = -1;
    double start = 0, end = 0;  // along that

    // With development ore. A segment whose ore is worth more than its driving has a gain in place of a cost.
    double gain = 0, ore_tonnes = 0;
    std::vector<double> grades{};  // as a stope's, but absent for a category
};

// Of stopes that have solids.
struct Workings {
    const Survey* survey = nullptr;
    std::optional<std::vector<Segment>> segments;  // for its stretches, if the design has development
};

// What the simulator needs to know of a stope.
struct Work {
    std::array<int, 2> access{-1, -1};  // the last segments at its floor and back
    int floor_level = 0;
    double preparation_days = 0, extraction_days = 0, fill_days = 0, cure_days = 0;
    bool has_fill = false;                 // its zone has, whether or not it is filled itself
    bool holds_back_neighbours = false;    // until that has cured
    double cash = 0;                       // its value, less preparation and backfill
    std::vector<int> neighbours, stacked;  // all that touch it, and those directly above or below
    std::vector<int> waits_for;            // the neighbours that it may not stand open with
    std::vector<int> follows;              // stopes that must have been mined, and have cured
    std::vector<int> also;                 // other segments that it needs
    // The stopes on the way to all of its headings, and on the way from its floor; and those that it is on the way to.
    std::vector<int> reached_through, hauled_through, leads_to, carries;
};

struct Panel {
    // With no segments it lays out drifts of its own. With no survey, as for a table, neighbours go by their boxes.
    Panel(std::vector<Stope> all, Rules given, Workings workings = {});

    Rules rules;
    std::vector<Stope> stopes;
    std::vector<Work> work;
    std::vector<Segment> segments;
    bool has_network = false, has_openings = false;
    bool has_voids = false;  // some heading or stope may have to wait for another stope

    // A job is a whole stope's extraction, or half of it. An order lists each stope once for each of its jobs.
    int parts() const { return rules.whole_stopes ? 1 : 2; }
    int jobs() const { return parts() * static_cast<int>(stopes.size()); }
    bool is_filled(int stope) const { return work[stope].has_fill && !stopes[stope].is_drive; }
    double metres(int segment) const { return segments[segment].metres; }
};

// Removes and returns the stopes that, alone or with all those beyond them, do not pay for their own access.
std::vector<Stope> leave_out_unpaying(Panel& panel);

}  // namespace stopewright::sequencing
