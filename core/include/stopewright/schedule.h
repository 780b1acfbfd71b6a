// The order of mining: a design's work as a network, the two schedulers, and the check of a schedule. Members are named
// as the job file's keys, which docs/plan.md and docs/sequence.md explain.
//
// This header is no part of stopewright.h. Its functions are in the target Stopewright::Schedule, which needs Clp.
#pragma once

#include "stopewright/access.h"
#include "stopewright/finance.h"

namespace stopewright {

struct Backfill {
    double volume_per_day = std::numeric_limits<double>::infinity();  // of one stope
    double cost_per_volume = 0;
    double cure_days = 0;
    bool holds_back_neighbours = true;  // until it has cured
};

// What one zone does otherwise than the rest of the mine.
struct ZoneOperations {
    std::optional<double> stope_tonnes_per_day{};
    std::optional<Backfill> backfill{};
    bool is_unfilled = false;
};

// How the mine is worked, whichever scheduler puts it in order.
struct Operations {
    enum class Direction { top_down, bottom_up, any };      // among stopes that stand on each other
    enum class Order { best, retreat, primary_secondary };  // among neighbours along strike

    double discount_rate = 0;                        // a year
    std::optional<double> heading_metres_per_day{};  // needed if the design has development
    double stope_tonnes_per_day = 0;
    std::optional<Backfill> backfill{};
    Direction direction = Direction::top_down;
    Order order = Order::best;
    double neighbour_distance = 0.5;
    double heading_length = 50;                     // the most in one activity
    std::map<std::string, ZoneOperations> zones{};  // by their names in the job; the empty name is for all other ground

    ZoneOperations in_zone_of(const Stope& stope) const {
        const auto own = zones.find(stope.job_zone);
        return own != zones.end() ? own->second : ZoneOperations();
    }

    // Rooms stay open, whatever the rest of the mine does.
    std::optional<Backfill> backfill_of(const Stope& stope) const {
        const ZoneOperations own = in_zone_of(stope);
        if (own.is_unfilled || stope.method == MiningMethod::room_and_pillar) return std::nullopt;
        return own.backfill ? own.backfill : backfill;
    }
};

// One piece of work.
struct Activity {
    enum class Kind {
        heading,       // a length of one
        drive_in_ore,  // one of the design's stopes that `is_drive`
        stope,
        fill,
        opening,     // the cost of a level, or of a raise of the raises method; it takes no time
        preparation  // of a stope; only `sequence` has it
    };

    Kind kind = Kind::heading;
    std::string name{};
    int stope = -1;    // an index into the design's stopes; of an opening, the first that needs it
    int heading = -1;  // an index into its headings
    double from_chainage = 0, to_chainage = 0;
    double days = 0, value = 0;
    double ore_tonnes = 0, metres = 0, fill_volume = 0;

    // Where a plan goes on from a date.
    bool is_under_way = false;          // it has begun, so it goes on from day 0, and its figures are of what is left
    bool is_barred = false;             // it had to go before a stope that is already open
    std::optional<double> cure_days{};  // of a fill that is placed already: what is left, in place of the backfill's
};

// What ties two activities in time.
struct Relation {
    enum class Kind {
        needs,          // the second is done only if the first is, and after it
        after_if_both,  // either may be left out; if both are done, the first goes first
        apart           // never at the same time, in either order
    };
    enum class Rule { access, fill, direction, order, neighbours, haulage, driving, method };

    Kind kind = Kind::needs;
    Rule rule = Rule::access;
    int first = 0, second = 0;  // indexes into the network's activities
    // Whether each is a stope that counts as open until its fill has cured, and not just until it is empty.
    bool first_until_cured = false, second_until_cured = false;
};

struct BookEntry;
struct Survey;

// All the work of a design, with its relations as measured on the solids and the centre lines.
struct Network {
    Design design{};
    Operations operations{};
    std::vector<Activity> activities{};  // each after all that it needs; a stope's fill comes straight after it
    std::vector<Relation> relations{};
    std::vector<Warning> warnings{};  // on each rule that had to give way to another

    std::shared_ptr<const Survey> survey{};                   // for the schedulers; not part of the library's promise
    std::shared_ptr<const std::vector<BookEntry>> entries{};  // likewise: what each activity puts in the accounts

    // From the end of a fill until its stope no longer counts as open.
    double cure_days_of(const Activity& fill) const {
        if (fill.cure_days || fill.stope < 0) return fill.cure_days.value_or(0);
        return operations.backfill_of(design.stopes[fill.stope]).value_or(Backfill()).cure_days;
    }
};

// Throws BadInput if a rate is missing, or if the rules go round so that no order keeps them.
Network network_of(const Design& design, const Operations& operations);

// An activity, or a part of one, with its days. Day 0 is the start of the schedule.
struct ScheduledWork {
    Activity activity{};
    double start_day = 0, end_day = 0;
};

struct Schedule {
    std::vector<ScheduledWork> work{};  // in order of start
    std::vector<int> left_out{};        // stopes, as indexes into the design's
    double npv = 0;
    double bound = 0;  // no schedule of this design by this scheduler's rules, in any order, is worth more
    StopReason stop_reason = StopReason::finished;
    std::vector<Fault> faults{};  // what check() found; any is the library's own failure
};

// On a quantity of the activities in each period. The last number of a short list holds for the remaining periods.
struct PeriodLimit {
    std::string quantity{};  // such as ORE_TONNES, METRES, FILL, or a reported field
    std::vector<double> min{}, max{};
    std::string per{};  // another quantity, if the limit is on the ratio of the two
};

// Takes the ore that is mined beyond the limit on ORE_TONNES, and feeds the mill whenever that has room.
struct StockpileRules {
    double capacity = 0;         // tonnes
    double rehandling_cost = 0;  // for each tonne that is taken back
};

struct PlanRules {
    int periods = 0;
    int periods_a_year = 1;
    std::vector<PeriodLimit> limits{};
    std::optional<Finance> finance{};
    std::optional<StockpileRules> stockpile{};

    double period_days() const { return 365.25 / periods_a_year; }
};

// The life of the mine by period. It chooses the order, and what to leave out. Throws BadInput if no plan that keeps
// the limits exists or is found.
Schedule plan(const Network& network, const PlanRules& rules, const Control& control = {});

// The loaders of one mining crew.
struct Haulage {
    double loaders = 1, load_tonnes = 0, load_minutes = 0, dump_minutes = 0;
    double loaded_speed = 0, empty_speed = 0;  // lengths a minute
    double hours_per_day = 24;
};

struct SequenceRules {
    enum class Solver { best, greedy, annealing, decision_making };

    Solver solver = Solver::best;
    int development_crews = 1, preparation_crews = 1, mining_crews = 1;
    double cost_per_metre = 0;  // of the drifts that it lays out for a design with no development
    std::vector<WorldPoint> ore_passes{};
    double prepared_per_day = std::numeric_limits<double>::infinity(), preparation_cost = 0;  // by volume
    std::optional<Haulage> haulage{};  // in place of stope_tonnes_per_day
    double lead_days = 0;              // before which no ore is drawn

    bool whole_stopes = true, one_heading = true, unbroken_feed = false;
    std::optional<double> max_idle{};
    bool clear_above_below = false, quiet_levels = false;
};

// Every stope in order, crew by crew. Throws BadInput if no order that keeps the rules exists or is found.
Schedule sequence(const Network& network, const SequenceRules& rules, const Control& control = {});

// Measures the schedule's days against the design's solids and centre lines: that each place is reached before it is
// worked, that nothing passes through or over an open stope, and that neighbours keep their turns and the direction.
// It shares no code with network_of() or the schedulers.
std::vector<Fault> check(const Design& design, const Operations& operations, const Schedule& schedule);

// Measures the schedule's days against a limit on ACTIVE_STOPES, if the rules have one.
std::vector<Fault> check(const PlanRules& rules, const Schedule& schedule);

}  // namespace stopewright
