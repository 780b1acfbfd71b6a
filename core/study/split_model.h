// The model with its rows cut at the stopes' walls, so that a host's report by whole cells adds up.
#pragma once

#include "core/design/ledger.h"

namespace stopewright {

struct SplitCell {
    Box box;              // in the model's axes
    std::size_t row = 0;  // or Rock::missing, for space in a stope that no row covers
    int stope = 0;        // from 1; 0 for none
};

// A row that a wall crosses is cut into thin columns across the wall, and each column is cut to hold exactly the volume
// that each stope takes of it. So every stope's cells hold its own volume of every row, and follow its walls in steps.
std::vector<SplitCell> split_model(const Ledger& ledger);

}  // namespace stopewright
