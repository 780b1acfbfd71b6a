#pragma once

#include "core/schedule/sequence/design_panel.h"
#include "plugin/job/job.h"

namespace stopewright {

sequencing::StopeList read_stope_table(const Job& job, Warnings& warnings);  // ours, or MSO's

SequenceRules sequence_rules(const Job& job);
sequencing::Calendar calendar_of(const Job& job);

}  // namespace stopewright
