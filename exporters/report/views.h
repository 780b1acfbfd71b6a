// What the report's plans and sections show, in the framework's axes.
#pragma once

#include "exporters/json.h"
#include "exporters/results.h"

namespace stopewright {

constexpr std::size_t most_pieces_shown = 3000;  // of the ore that is left

// Adds `views` and `solids`, unless there is neither a stope nor any ore.
void add_views(Json& data, const Results& results);

// A round number that nearly all the positive values of `of_row` are below.
double top_of(std::size_t rows, const std::function<double(std::size_t)>& of_row);

}  // namespace stopewright
