// Real OMF files differ in the order of their cells, and do not say which they use.
#pragma once

#include "core/foundation/geometry/grid.h"
#include "core/foundation/model/table.h"

namespace stopewright::omf {

// How far apart neighbours along each axis lie in an array. `order` is xyz or zyx, fastest axis first.
std::array<std::size_t, 3> strides_of(Cell shape, std::string_view order);

// The order in which neighbouring cells are more alike. Empty if neither is clearly so, though it would matter.
std::string smoother_order(Cell shape, std::span<const Column> fields);

}  // namespace stopewright::omf
