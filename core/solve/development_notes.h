#pragma once

#include "core/problem/access_rules.h"

namespace stopewright {

// What breaks no rule, but a planner would want to know. The headings must have their solids.
std::vector<std::string> notes_on(const Design& design, const Development& development, const Access& rules,
                                  const Surroundings& around);

}  // namespace stopewright
