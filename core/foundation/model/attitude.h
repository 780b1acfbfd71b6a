// Which way the ore lies, and how thick it is.
#pragma once

#include <cstdint>
#include <span>

#include "core/foundation/model/block_model.h"

namespace stopewright {

// Of one body of ore, in the world. Angles are degrees.
struct Attitude {
    double volume = 0;
    Box extent;
    double strike = 0;  // a bearing from 0 to 180
    double dip = 0, dip_direction = 0;
    double length = 0, down_dip = 0;
    double thickness = 0;  // the mean, square to its plane; of parallel lodes together
    double planarity = 0;  // the share of its surface that faces that way: 1 for a sheet, and a third for a ball
};

// The bodies that these rows make, largest first. Those under a fiftieth of the ore are left out, bar the largest.
std::vector<Attitude> attitudes_of(const BlockModel& model, std::span<const std::uint32_t> ore);

// A small piece of the ore's surface, in the world, with the steps of the rows smoothed away.
struct Facet {
    Vec3 point, normal;  // which is as long as its area, and may point either way
};
std::vector<Facet> surface_of(const BlockModel& model, std::span<const std::uint32_t> ore);

// Where there are no prices: the richest rows, down to four fifths of the metal or to the mean grade. If the rows that
// have a grade fill little of the frame, or their grades are even, the ore has been drawn already and is all of them.
struct RichRock {
    std::vector<std::uint32_t> rows;
    double least_grade = 0;
};
RichRock rich_rock(const BlockModel& model, const Column& grade);

}  // namespace stopewright
