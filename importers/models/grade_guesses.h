#pragma once

#include "core/foundation/model/statistics.h"
#include "importers/models/model_file.h"

namespace stopewright {

struct GradeGuess {
    std::string field, unit;
    bool is_precious = false;
    FieldSummary range;
    int rank = 0;  // lower is likelier to be the main metal
};

// The fields that could be grades, likeliest first. Codes, counts, tonnes and metal are not.
std::vector<GradeGuess> guess_grades(const ModelFile& file);

// True for the name of a metal, or of something else that is measured, or one with a unit.
bool names_a_quantity(const std::string& name);

}  // namespace stopewright
