// What has changed between two designs, as files for the host.
#pragma once

#include "exporters/results.h"

namespace stopewright {

// `changed` has the solids to load, and `removed` those to take away. Neither is written if it would be empty.
Warnings write_changed_solids(const Path& folder, const Changes& changes, const OutputOptions& options);

// Those, the tables of changes, the report, and last of all summary.json. The report has views if `on_model` is not
// null: the later design, with the same changes. Returns what the formats could not hold as it is.
Warnings write_diff(const Path& folder, DiffResults& results, const Results* on_model, const OutputOptions& options);

}  // namespace stopewright
