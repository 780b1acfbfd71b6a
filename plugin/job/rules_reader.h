// From the job to the rules that all methods share. Only the files and the way of writing are checked here; the
// Problem checks the sense.
#pragma once

#include "plugin/job/job.h"
#include "stopewright/methods.h"

namespace stopewright {

// Reads the files that say where mining is allowed, and adds them to `files`.
Rules read_rules(const Job& job, std::vector<Path>& files, Warnings& warnings);

// Reads the files of the structure and of the gradient too, and adds them to `files`.
Shaping read_shaping(const Job& job, const Setting& stopes, std::vector<Path>& files, Warnings& warnings);

// Likewise, for a region whose open strings, if any, become a second one.
std::vector<Region> read_barrier(const Job& job, const Setting& given, std::vector<Path>& files, Warnings& warnings);

std::string name_of_zone(const Setting& zone);  // as the results have it

// Each is none if the setting is missing.
std::optional<Lengths> lengths_of(const Setting& given);
std::optional<Range> range_of(const Setting& given);
std::optional<Size> size_of(const Setting& given);
std::optional<BackfillDilution> backfill_dilution_in(const Job& job, const Setting& given);

Dilution dilution_in(const Setting& given, Dilution otherwise);
std::vector<Range> sill_pillars_in(const Setting& given);
Axis strike_axis_of(const Setting& stopes);

}  // namespace stopewright
