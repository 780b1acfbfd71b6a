// What a strategy adds to the results of its best case.
#pragma once

#include "core/foundation/geometry/mesh.h"
#include "core/foundation/model/table.h"

namespace stopewright {

// Figures that the job does not have are absent.
struct HillPoint {
    double cutoff = absent, rate = absent, npv = absent;
};

// The stopes of each cut-off that was tried.
struct NestedStopes {
    std::vector<Wireframe> solids{};
    Table table{};    // a row for each of those
    Column blocks{};  // for each row of the model, the highest cut-off at which most of it is in a stope; or 0
};

struct StrategyReport {
    HillPoint top{}, break_even{};
    HillPoint top_at_low_price{}, top_at_high_price{};
    std::array<double, 2> prices{};  // those two, as shares of the job's own
    std::string field{};             // that the cut-offs are grades of; empty if they are in revenue for a tonne
    std::vector<std::pair<std::string, std::string>> choices{};  // each key, and its value as JSON

    std::string varies_by = "none";           // what has a cut-off of its own in the result
    std::optional<double> gain_by_varying{};  // over the top, with the same effort; none if that was not tried
    int cases = 0, ruled_out = 0, cut_short = 0, failed = 0;

    std::vector<std::string> findings{};  // in words: what was found, and what is and is not proved
    std::vector<Table> tables{};
    NestedStopes nested{};
    std::string best_job{};  // as YAML
};

}  // namespace stopewright
