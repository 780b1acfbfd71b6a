#pragma once

#include <fmt/core.h>

#include <optional>
#include <string>
#include <vector>

#include "core/foundation/base/watch.h"
#include "core/foundation/geometry/grid.h"
#include "core/foundation/geometry/mesh.h"
#include "core/foundation/model/table.h"

namespace stopewright {

struct Stope {
    Mesh solid;      // in the framework's axes, dilution included
    Mesh undiluted;  // empty without dilution skins
    int level = 1;
    int section = 1;  // along strike
    int zone = 0;     // 0 for none
    bool is_part = false;
    std::string name;
    std::optional<CellBox> cells;  // of the framework, if the stope is a box of them
    bool bears_fixed_cost = true;  // a piece of an envelope is not one stope
};

// A figure that only some methods have, for summary.json and the report.
struct Figure {
    std::string name;
    double value = 0;
};

// What every method returns.
struct Layout {
    std::vector<Stope> stopes;
    double value = 0;  // as the method reckoned it; reports use the evaluation's
    std::optional<double> bound;
    std::string bound_covers;                       // which layouts the bound holds for
    StopReason stop_reason = StopReason::finished;  // the caller knows from its watch if time cut in
    bool misses_ground = false;                     // time ran out before all of it was searched
    int strike_axis = 0, across_axis = 1;

    std::vector<std::string> notes;
    std::vector<Figure> figures;
    std::vector<Table> tables;         // each is written as `source`.csv
    std::vector<Polyline> raises;      // in the framework's axes
    std::vector<Wireframe> envelopes;  // likewise; solids to show beside the stopes
};

// What a solver that ends with `value` and `bound` has reached.
inline StopReason stop_reason_for(double value, double bound, const Watch& watch) {
    if (bound - value <= 1e-10 * bound) return StopReason::optimal;
    return bound - value <= watch.gap * bound ? StopReason::gap_reached : StopReason::stalled;
}

// Warns, if time ran out with only this share of the ground around the ore searched.
inline void note_ground_missed(Layout& layout, double share_searched) {
    layout.misses_ground = layout.misses_ground || share_searched < 1;
    if (share_searched < 1)
        layout.notes.push_back(fmt::format(
            "Only {:.0f} % of the ground around the ore was searched, and the rest has no stopes; allow more time.",
            std::floor(100 * share_searched)));
}

}  // namespace stopewright
