// Stopes, the drifts that reach them, and the rules for mining them, after Manchuk. Times are days.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/foundation/geometry/vec3.h"

namespace stopewright::sequence {

struct Haulage {
    double loaders = 1, load_tonnes = 0, load_minutes = 0, dump_minutes = 0;
    double loaded_speed = 0, empty_speed = 0;  // lengths a minute
    double hours_per_day = 24;
};

struct Rules {
    double discount_rate = 0;  // a year
    int development_crews = 1, preparation_crews = 1, mining_crews = 1;
    double metres_per_day = 1, cost_per_metre = 0;
    double prepared_per_day = infinity, preparation_cost = 0;  // by volume
    std::optional<Haulage> haulage;
    double tonnes_per_day = 1;  // without haulage
    double filled_per_day = infinity, fill_cost = 0, cure_days = 0;
    double lead_days = 0;  // before which no ore is drawn
    std::vector<Vec3> ore_passes;
    double neighbour_distance = 0.5;

    bool whole_stopes = true, one_heading = true, unbroken_feed = false;
    std::optional<double> max_idle;
    bool backfill = false, clear_above_below = false, quiet_levels = false;
    int direction = 0;  // 1 from the bottom up, -1 from the top down

    bool is_filled() const { return backfill || filled_per_day < infinity || fill_cost > 0 || cure_days > 0; }
};

// In axes along strike, across it and up.
struct Stope {
    double number = 0;
    std::string name;
    Box box;
    double tonnes = 0, volume = 0, value = 0;
    std::vector<double> grades{};
};

// A length of heading, which can be driven once its parent has been.
struct Segment {
    int parent = -1, level = 0;
    Vec3 from, to;
    double metres = 0, cost = 0;  // none if it is there already
    std::vector<int> through{};   // stopes that must not be open or uncured while it is driven

    // Of a designed network.
    int heading = -1;
    double start = 0, end = 0;  // along that
};

// Where a designed network reaches a stope.
struct Route {
    std::array<int, 2> access{-1, -1};
    std::vector<int> also{};            // other segments that must be there first
    std::vector<int> hauled_through{};  // stopes, on the way from its floor
    double tram = 0, haulage_cost = 0;  // the first from its floor to the decline
};

struct Workings {
    std::vector<Segment> segments;  // each after its parent
    std::vector<Route> routes;
};

// What the simulator needs to know of a stope.
struct Work {
    std::array<int, 2> access{-1, -1};  // the last segments at its floor and back
    int floor_level = 0;
    double preparation_days = 0, extraction_days = 0, fill_days = 0;
    double cash = 0;                       // its value, less preparation and backfill
    std::vector<int> neighbours, stacked;  // all that touch it, and those directly above or below
    std::vector<int> also;                 // other segments that it needs
    // The stopes on the way to all of its headings, and on the way from its floor; and those that it is on the way to.
    std::vector<int> reached_through, hauled_through, leads_to, carries;
};

struct Panel {
    // With no `workings` it lays out drifts of its own. Throws BadInput if stopes that are not filled leave no order.
    Panel(std::vector<Stope> all, Rules given, std::optional<Workings> workings = {});

    Rules rules;
    std::vector<Stope> stopes;
    std::vector<Work> work;
    std::vector<Segment> segments;
    bool has_network = false;
    bool has_voids = false;  // some heading may have to wait for a stope

    // A job is a whole stope's extraction, or half of it. An order lists each stope once for each of its jobs.
    int parts() const { return rules.whole_stopes ? 1 : 2; }
    int jobs() const { return parts() * static_cast<int>(stopes.size()); }
    double metres(int segment) const { return segments[segment].metres; }
};

// Removes and returns the stopes that, alone or with all those beyond them, do not pay for their own access.
std::vector<Stope> leave_out_unpaying(Panel& panel);

}  // namespace stopewright::sequence
