// Ore that more than one method could take: where zones overlap, or where a zone `suits` only some bodies.
//
// Each connected body of such ore is given to one zone, and the others cede it. Everything after that sees zones that
// do not overlap there.
#pragma once

#include "core/foundation/model/attitude.h"
#include "core/foundation/site/site.h"
#include "stopewright/design.h"
#include "stopewright/problem.h"

namespace stopewright {

// Zones are counted from 1.
struct Contest {
    Rows rows;                    // that could pay
    Attitude attitude;            // of those
    std::vector<int> holders;     // the zones whose regions hold it
    std::vector<int> candidates;  // those of them that it suits; with none, it is left to the job's own method
    int chosen = 0;

    // For each candidate that has been tried: what its stopes in this body are worth, and the same less their share of
    // the development.
    std::map<int, double> values{}, net_values{};
};

struct Contests {
    const BlockModel* model = nullptr;  // whose rows they are
    std::vector<Contest> bodies;        // the largest first
    bool are_settled = false;           // until then each body goes to the first zone that it suits

    int count_with_a_choice() const;
};

// Whether any ore could be contested under these rules.
bool may_have_contests(const Rules& rules);

// `site` is that of the rules without any contests.
Contests contests_in(const Site& site, const Rules& rules);

// Takes each body from the site's zones that were not given it.
void cede_contested_rows(const Contests& contests, Site& site);

bool has_open_contests(const Problem& problem);

// The problem with these choices, settled.
Problem with_contests(const Problem& problem, Contests contests);

// Each open contest goes to the zone that has the most volume of these stopes around it. Only their solids and the
// names of their zones are read.
Problem with_contests_won_by(const Problem& problem, std::span<const Stope> stopes);

// For each row of the model, the body that it is in; negative for none.
std::vector<int> body_of_each_row(const Contests& contests);

}  // namespace stopewright
