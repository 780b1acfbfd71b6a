// Problems drawn at random: any method, with any mix of the rules.
#pragma once

#include <cstdlib>

#include "core/foundation/base/random.h"
#include "support/problems.h"

namespace stopewright::test {

// A problem before it is made, so that a test may change it.
struct Draw {
    Blocks blocks;
    Economics economics;
    Rules rules;
    Method method;

    Problem problem() const { return {Model(blocks), economics, rules, method, {{"G"}}}; }
};

// How many problems a test draws. STOPEWRIGHT_SEEDS multiplies it.
inline int seeds(int usual) {
    const char* times = std::getenv("STOPEWRIGHT_SEEDS");
    return times == nullptr ? usual : usual * std::stoi(times);
}

constexpr int method_count = 10;

// The model has `shape` cells of 1 m. If `is_awkward`, it may also be sub-celled, gappy, turned and far from the
// origin, under a framework of its own.
Draw draw_problem(Random& random, int method, Cell shape, bool is_awkward);

// Adds every other kind of dilution, and a cap on a class, as far as the draw's method takes them.
void add_dilution(Random& random, Draw& draw);

// Leaves the azimuth to the solver, or for slices the levels or the sections.
void free_framework(Random& random, Draw& draw);

// A design cut-off that may vary from place to place; and simulations of the grade, with a confidence.
void add_cutoff_and_risk(Random& random, Draw& draw);

void add_spans(Random& random, Draw& draw);    // hydraulic radii, and a cut-off from a field
void add_shaping(Random& random, Draw& draw);  // to slices
void add_panels(Random& random, Draw& draw);   // inner walls, the ratio of widths, steps by direction, and more parts
void tie_boxes(Random& random, Draw& draw);    // to sections, fixed or placed
void turn_zones(Random& random, Draw& draw);   // each to an azimuth of its own

}  // namespace stopewright::test
