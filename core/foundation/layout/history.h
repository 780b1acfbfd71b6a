// What a design carries from one revision to the next, besides its stopes and its development.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <set>

#include "core/foundation/geometry/mesh.h"

namespace stopewright {

// How much of a stope's work is yet to be done. Each is a share of the whole.
//
// A plan spreads a task's tonnes and cash evenly over its periods, while its days may lie anywhere within them. So the
// two are kept apart, and what is left then agrees both with the earlier plan's books and with its days.
struct WorkLeft {
    double ore = 1, mining_days = 1;
    double fill = 1, fill_days = 1;
    std::optional<double> cure_days{};  // once all the fill is placed: how many are left

    bool has_cured() const { return fill == 0 && cure_days == 0.0; }
};

// One task of an earlier schedule. Day 0 is the start of that schedule.
struct EarlierWork {
    enum class Kind { heading, stope, fill, opening };

    Kind kind = Kind::stope;
    std::string name{};                         // of its heading, its stope or its level
    double from_chainage = 0, to_chainage = 0;  // along a heading
    double start_day = 0, end_day = 0;
    int period = 0, periods = 1;  // of a plan: the first, from 0, and how many it lasts
    double ore_tonnes = 0;
    std::optional<double> cure_days{};  // of a fill, if its zone has its own
};

// What the books hold at the end of a period, and so hand on to a plan that starts there.
struct CarriedForward {
    double tax_losses = 0;
    bool is_closed = false;  // the mine, whose closure is then paid

    // On the stockpile.
    double tonnes = 0, volume = 0;
    std::map<std::string, double> graded{};  // tonnes x grade, by field
    double revenue = 0;                      // at that plan's prices; used only if a priced field is not among those
};

struct EarlierSchedule {
    int periods_a_year = 0;  // 0 for a sequence, which goes by days alone
    double cure_days = 0;
    std::vector<EarlierWork> work{};        // each after all that it follows
    std::set<std::string> left_out{};       // stopes
    std::uint64_t fingerprint = 0;          // of the tasks and limits that it was searched for; 0 if that is not known
    bool has_days = true;                   // if not, each task is taken to last for all of its periods
    std::vector<CarriedForward> carried{};  // for each period of a plan; empty if it has no finance and no stockpile

    double period_days() const { return 365.25 / periods_a_year; }
};

struct DormantDevelopment;

struct History {
    std::optional<std::chrono::sys_days> start{};  // the date of the schedule's day 0
    double days_mined = 0;                         // from the start of the mine's first schedule until that day
    bool is_depleted = false;                      // to that day, so that no schedule may start sooner
    std::optional<EarlierSchedule> schedule{};
    std::optional<CarriedForward> brought_forward{};  // to day 0, from the plan that was mined

    std::set<std::string> used_names{};  // of every stope and heading that there has ever been
    int highest_number = 0;              // of any stope
    std::vector<Wireframe> dropped{};    // by the planner, in the world's axes; no stope may take their ground
    std::vector<Wireframe> surveys{};    // of stopes that are partly mined, for later surveys to add to

    // Of the revision that is under way. These are not stored.
    double least_gain = 0;    // the share of its value that a change to a stope, or to its period, must gain
    bool holds_plan = false;  // no other plan is searched for, as long as the earlier one keeps the limits
    std::shared_ptr<const DormantDevelopment> dormant{};  // if the job has no access, and the earlier design had
};

// What the search found in one piece of ground: a tube, or for boxes the whole framework. While its fingerprint stays
// the same, a revision need not search it again.
struct GroundRecord {
    Box box;                        // in its framework's axes
    std::uint64_t fingerprint = 0;  // of its rock, as priced
    double bound = 0;
    double free_value = 0;  // of the best stopes that were found with no regard to the tubes around
    double shortfall = 0;   // by how much the design's own stopes there were worth less
    double least_gain = 0;  // that a change had to make when it was last searched
};

}  // namespace stopewright
