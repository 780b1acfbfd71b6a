#pragma once

#include "core/methods/sequence/schedule.h"
#include "plugin/job/job.h"

namespace stopewright {

// Stopes to be sequenced, in axes along strike, across it and up.
struct StopeList {
    std::vector<sequence::Stope> stopes;
    std::vector<sequence::FeedField> fields;
    Placement from_world;
};

StopeList stopes_of(const Design& design);
StopeList read_stope_table(const Job& job, Warnings& warnings);  // ours, or MSO's

sequence::Rules sequence_rules(const Job& job, const Placement& from_world);
std::optional<std::chrono::sys_days> date_of(const Setting& given);  // none if it is missing
sequence::Calendar calendar_of(const Setting& given);

}  // namespace stopewright
