// The model on a plane, as a few letters for each line of pixels.
#pragma once

#include <functional>

#include "core/foundation/site/site.h"

namespace stopewright {

// Planes along `axis`, each showing the same pixels along the two others.
struct Stack {
    int axis = 2, u = 0, v = 1;
    std::vector<double> places;  // none to look right through, and see the richest row
    Lattice pixels{};
    std::vector<std::vector<std::string>> rasters{};  // for each plane, for each layer
};

// A row's colour, from 1 to `most_colours`.
using Layer = std::function<int(std::size_t)>;
constexpr int most_colours = 51;

// Fills in the pixels, at most `most_pixels` along a side, and the rasters. Pixels end where rows do if they can.
// A run is a letter, from A for no row, and its length if over 1. A line ends with ';', and '=' repeats the last.
void draw_rasters(const Site& site, const Box& view, const Rows& rows, std::span<const Layer> layers, int most_pixels,
                  Stack& stack);

}  // namespace stopewright
