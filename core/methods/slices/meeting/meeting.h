// Makes the walls of neighbouring stopes meet.
//
// 1. The free stopes are linked and annealed. In a vein that keeps nearly all their value, and nothing more is tried.
// 2. Otherwise lodes are annealed too, briefly from several starts and at length from the best. The best parts of
//    all these layouts are fused, and each sheet keeps whatever is worth the most.
// 3. Each tube is then polished and verified within its ties, and any stope that would pay and meet is added.
//
// The walls meet after every step, so whatever the clock cuts, the result is a whole mine.
#pragma once

#include "core/methods/slices/tube.h"

namespace stopewright::slices {

// Takes the stopes of four points that each tube has with free walls, and returns verified ones that meet.
std::vector<Slices> make_walls_meet(std::span<const Tube* const> tubes, std::span<const Slices> free,
                                    const Watch& watch);

// Gives stopes that meet more points, in each sheet where that earns more. They go on meeting.
void bend_walls_that_meet(std::span<const Tube* const> tubes, std::span<Slices> stopes, const Watch& watch);

}  // namespace stopewright::slices
