#pragma once

#include "core/revise/changes.h"

namespace stopewright {

// How many stopes and headings have changed, and the steps of the reserve.
void say_changes(const Changes& changes);

}  // namespace stopewright
