#pragma once

#include <set>

#include "core/accounts/accounts.h"
#include "core/revise/changes.h"
#include "core/study/left_ore.h"
#include "core/study/scheduled_reserve.h"
#include "core/study/spread.h"
#include "exporters/schedule/timetable.h"
#include "exporters/strategy_report.h"
#include "importers/models/model_file.h"

namespace stopewright {

struct InputRecord {
    Path path;
    std::string checksum;
};

struct PlanFigures {
    std::size_t tasks = 0, done = 0;
    double cash = 0, bound_seconds = 0;
    bool has_linear_bound = false;
    std::string bound_covers{}, binding{};          // in words
    double value_of_tasks = 0, value_left_out = 0;  // of all the tasks, and of those that are not done

    // What the costs of stoping are charged on. The tonnes are delivered, and include those of drives in ore.
    struct StopesMined {
        int count = 0;
        double tonnes = 0, volume = 0;
    };
    std::optional<StopesMined> stopes_mined{};  // of a design

    // If it goes on from an earlier plan.
    std::optional<int> stopes_moved{};
    double stability_cost = 0;
};

// Of `sequence`, or of `plan`, whose first table is then of its tasks.
struct ScheduleReport {
    std::string solver;
    double npv = 0, bound = 0, seconds = 0;
    std::optional<double> greedy_npv;
    StopReason stop_reason = StopReason::finished;
    std::vector<std::string> left_out;
    std::vector<Table> tables;
    std::optional<PlanFigures> plan{};
    std::vector<Fault> faults{};  // that its check found
    Timetable timetable{};
    std::vector<std::string> replaced_defaults{};  // keys of `sequence` whose values came from `operations` instead
    EarlierSchedule for_revision{};                // as design.json holds it
    std::optional<ScheduledOre> ore{};             // of a design
    std::optional<Accounts> accounts{};            // of a plan; of tables, only with finance or a stockpile
    bool has_finance = false;
    std::optional<Spread> simulated_npvs{};  // of a plan, if the job has simulations

    double gap() const { return bound == npv ? 0 : (bound - npv) / std::max(std::abs(bound), std::abs(npv)); }
};

// All that one solve of one job leaves to be written.
struct Results {
    const ModelFile& source;
    std::string command, method;
    Design design;
    Table table;  // a row for each stope
    Warnings warnings;
    std::vector<InputRecord> inputs;
    std::string job_json;
    double read_seconds = 0, solve_seconds = 0;
    Stopwatch since_solve;
    std::optional<ScheduleReport> schedule{};
    // Of `evaluate`: the open solids that it passed over, and the design that it was held against.
    std::vector<std::string> skipped{};
    std::optional<Table> reconciliation{};
    // That the views show beside the stopes: that design, or what has changed of an earlier one.
    std::vector<Mesh> planned_solids{};
    std::vector<std::string> planned_names{};  // of each of those solids

    DesignBasis basis{};
    std::optional<Changes> changes{};          // since the design that this one goes on from
    std::string held_from{};                   // the results whose stopes these are, unchanged; empty if they are not
    std::vector<Table> of_sweep{};             // if this is the job as written, of a sweep that was run in memory
    std::optional<StrategyReport> strategy{};  // if this is the best case of one
    mutable std::optional<std::vector<LeftPiece>> left_ore{};

    const std::vector<LeftPiece>& missed_ore() const;  // found when first asked for, which must be on one thread
    void take(ScheduleReport report);
    void take(Changes found);
    const Ledger& ledger() const { return *design.ledger; }
    const Site& site() const { return ledger().site(); }
    bool is_drawn() const { return method == "drawn"; }  // the stopes were given, so their faults are not ours
    std::optional<double> bound() const { return design.proof ? std::optional(design.proof->bound) : std::nullopt; }
};

// The same for stopes that came as a table, and have only a schedule.
struct TableResults {
    ScheduleReport schedule;
    Warnings warnings;
    std::vector<InputRecord> inputs;  // the job, and the tables
    std::string job_json;

    std::vector<Path> input_paths() const;
    double total(const char* column) const;  // over the stopes that are scheduled
};

// Two stored designs side by side.
struct DiffResults {
    Changes changes;
    std::string later_source;
    Warnings warnings;
    std::vector<InputRecord> inputs;  // the files of the two designs
    std::string job_json;             // of the later one
};

struct OutputOptions {
    std::set<std::string> formats;  // as the job names them
    std::string crs;
    bool has_reserves = false;
    std::vector<std::string> amounts{};  // fields that hold so much for each block
};

// The statement, the classes by stope and by row, and with a schedule the steps to what that mines.
std::vector<Table> all_reserve_tables(const Results& results);

// STOPE and MINEFRAC for each row of the model; with a schedule, ORDER and PERIOD; and with development ore, HEADING
// and DEVFRAC.
std::vector<Column> flag_columns(const Results& results);

// Those that are written whatever the formats, each named by its `source`.
std::vector<Table> standing_tables(const Results& results);

// Refuses options that are at fault by themselves, so that it can be called before the long part.
void check_output_options(const OutputOptions& options);

// Writes the chosen files, and last of all summary.json. Returns what the formats could not hold as it is, and adds
// that to the results' own warnings.
Warnings write_results(const Path& folder, Results& results, const OutputOptions& options);
Warnings write_results(const Path& folder, TableResults& results, const OutputOptions& options);

std::string summary_json(const Results& results);
std::string summary_json(const TableResults& results);
std::string summary_json(const DiffResults& results);
void write_load_macros(const Path& folder, const OutputOptions& options, std::size_t stopes);

// How good the answer is, or for drawn stopes, whether they keep the rules.
std::string verdict(const Results& results);

// The costs of `finance` that the stopes' value is net of, as a sentence. Empty if there are none.
std::string finance_in_value(const Results& results);

std::string subject_of(const Design& design, const Fault& fault);  // the name of its stope or raise

}  // namespace stopewright
