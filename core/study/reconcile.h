// Surveyed voids against the design that they were mined to.
#pragma once

#include "core/design/ledger.h"

namespace stopewright {

// A row for each group of surveys and designs that belong together: each solid goes with the one of the other kind
// that it shares most with. Overbreak is in a survey and in no design of its group, and underbreak the other way.
Table reconcile(const Ledger& surveyed, const Ledger& designed);

}  // namespace stopewright
