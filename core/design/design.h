#pragma once

#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/layout/layout.h"

namespace stopewright {

// A layout made ready to hand over: numbered, named, placed in the world and evaluated as placed.
struct Design {
    Layout layout;                                    // its stopes are in their final order
    std::vector<Wireframe> solids, undiluted_solids;  // in the world
    std::vector<const Column*> fields;                // whose grades are reported
    Evaluation evaluation, undiluted;
    Flags flags;
    Table table;                  // a row for each stope
    double missed_ore_value = 0;  // of paying rock outside the stopes

    double value() const { return evaluation.total.value; }
    std::optional<double> gap() const;
};

struct DesignOptions {
    std::vector<const Column*> fields;
    std::optional<double> cutoff;
    bool keep_order = false;  // for solids that were drawn, and named, elsewhere
    bool name_by_level = false;
};

Design finish_design(const Site& site, Layout layout, const DesignOptions& options);

// The outlines of each stope's floor and back, in the world, closed and clockwise from above.
std::vector<Polyline> floors_and_backs(const Site& site, const Design& design);

// To the micrometre, which every format then holds exactly.
Vec3 in_world(const Site& site, Vec3 point);

// Stope figures in the names that users of Datamine's MSO know.
Table stope_table(const Site& site, const Design& design, const DesignOptions& options);

}  // namespace stopewright
