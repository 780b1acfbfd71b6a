// Going on from an earlier design.
//
//   depletion      what has been mined since, by the earlier schedule or by a survey
//   decisions      what the planner keeps and drops
//   stopes         the earlier stopes stand; the ground that has changed is searched again, and what is found there
//                  takes their place only where that gains enough
//   development    the earlier headings stand too, and grow to reach what is new
//   changes        the two designs side by side
#pragma once

#include "core/study/stored_design.h"

namespace stopewright {

// Stopes by their names or numbers, and solids that were drawn in the host, in the world's axes.
struct Selection {
    std::vector<std::string> names{};
    std::vector<Wireframe> solids{};
};

// What has been mined. The schedule and the survey may both be given, and then whatever either says is mined is so.
struct Mined {
    std::optional<std::chrono::sys_days> until{};
    std::optional<int> periods{};       // in place of the date: from the start of the mine's first plan
    std::vector<Wireframe> solids{};    // surveyed voids
    std::vector<Polyline> lines{};      // surveyed centre lines
    std::vector<std::string> except{};  // stopes that the schedule had by then, and that were not worked on
};

// Members are named as the job file's keys, which docs/revise.md explains.
struct Revision {
    Selection keep{}, drop{};
    std::vector<std::string> release{};
    double least_gain = 0.02;
    Mined mined{};

    DesignBasis basis{};      // of the job that revises
    bool is_held = false;     // no stope changes, whatever it breaks or loses; the development changes only if it must
    bool holds_plan = false;  // nor does the plan, as long as it keeps the limits
};

// The design that goes on from `earlier`, evaluated and checked, with its development if there is `access`. The
// problem's method must be of boxes or of sloping walls, unless the design is held.
//
// Throws BadInput if the revision names a stope that the earlier design does not have, or if a stope that must stay
// cannot be reached.
Design revise(const Problem& problem, const StoredDesign& earlier, const Revision& revision,
              const std::optional<Access>& access, const Control& control);

// Refuses a design that is in other units than the site, or most of whose stopes lie outside it. `key` is what named
// it.
void refuse_another_mine(const Site& site, const StoredDesign& earlier, const std::string& key);

}  // namespace stopewright
