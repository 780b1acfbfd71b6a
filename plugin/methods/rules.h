// From the job's `stopes` section to each method's own rules, refusing those that contradict each other.
#pragma once

#include "core/methods/envelope/envelope.h"
#include "core/methods/slices/slices.h"
#include "core/published/boundary/boundary.h"
#include "core/published/boxes/boxes.h"
#include "core/published/raises/raises.h"
#include "plugin/job/setting.h"

namespace stopewright {

BoxRules box_rules(const Setting& stopes, const Site& site);

SetSearch set_search(const Setting& stopes);
Scan scan_of(const Setting& stopes);
BoundaryRules boundary_rules(const Setting& stopes);
RaiseRules raise_rules(const Setting& stopes, const Site& site);
SliceRules slice_rules(const Setting& stopes, const Site& site);

int strike_axis_of(const Setting& stopes);

}  // namespace stopewright
