#pragma once

#include "core/foundation/geometry/placement.h"
#include "core/foundation/model/row_boxes.h"
#include "core/foundation/model/table.h"
#include "stopewright/model.h"

namespace stopewright {

// The rows of a host's model: boxes of any size, in the model's own axes.
// Readers and writers work on these bare numbers. Methods see them through a Site, which gives them their types.
struct BlockModel {
    Table table;
    RowBoxes blocks;                // one for each row; empty for a row that is left out
    std::vector<double> density;    // mass per volume in the model's units; may be absent
    std::vector<double> ore_share;  // of each row, that has its grades; empty if all of every row does
    Placement placement;            // from the model's axes to the world
    Turns turns;
    Units units = Units::metres;

    Box frame;  // no stope leaves it
    bool frame_is_stated = false;
    // The host's own grid of parent blocks, which flags must repeat to be merged back.
    Vec3 origin, parent_size;
    Vec3 origin_in_file;  // differs from `origin` where Z was made the world's
    std::array<int, 3> parents{};
    std::vector<std::string> geometry_fields;  // columns that describe blocks, and so are never grades
    std::string density_field;
};

}  // namespace stopewright
