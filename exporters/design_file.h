// design.json: the whole design, from which a later run goes on.
#pragma once

#include "exporters/results.h"

namespace stopewright {

// With the results' job and basis, and their schedule. Without one, any schedule that the design inherited stays.
StoredDesign stored_form_of(const Results& results);

std::string design_file_text(const StoredDesign& design);

}  // namespace stopewright
