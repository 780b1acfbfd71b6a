// Whether people could leave each level if the decline were blocked, measured on the centre lines.
#pragma once

#include "stopewright/access.h"

namespace stopewright::checking {

// Headings that hang together without any decline or raise, and from which a stope is reached.
struct WorkingLevel {
    int heading = 0;  // the first of them
    double elevation = 0;
    bool has_second_way_out = false;  // to the surface, by raises that can be climbed and by other levels
};

// From the top down.
std::vector<WorkingLevel> working_levels_of(const Design& design, const Development& development, const Access& rules);

}  // namespace stopewright::checking
